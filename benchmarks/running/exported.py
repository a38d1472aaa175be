"""Building an export, for this computer and for a Cortex-M4F under QEMU, and running it."""

from __future__ import annotations

import csv
import io
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis.cli.export.writing import write_folder
from emg_prosthesis.export.folder import export
from emg_prosthesis.learning import Model

HARNESS = Path(__file__).with_name("exported_harness.c")
WARNINGS = ("-std=c99", "-Wall", "-Wextra", "-Wdouble-promotion", "-Werror")
M4F = (
    *("arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"),
    *("-O2", "-ffp-contract=fast", "-fno-math-errno", "-ffunction-sections", "-fdata-sections"),
    *("--specs=picolibc.specs", "-Wl,--gc-sections"),
)
#: These fit QEMU's board mps2-an386, whose files and output go through the emulator.
ON_QEMU = (
    *("--oslib=semihost", "--crt0=hosted", "-Wl,--defsym=__stack_size=0x2000"),
    *("-Wl,--defsym=__flash=0", "-Wl,--defsym=__flash_size=0x400000"),
    *("-Wl,--defsym=__ram=0x20000000", "-Wl,--defsym=__ram_size=0x400000"),
)
QEMU = ("qemu-system-arm", "-machine", "mps2-an386", "-nographic", "-icount", "shift=0")


def exported(model: Model, folder: Path, **options: Any) -> Path:
    """Export a model into `folder`, and return that."""
    write_folder(folder, export(model, folder.name, **options).files)
    return folder


def c_predict(folder: Path, samples: np.ndarray, flags: str = "") -> list[dict[str, str]]:
    """Build the export's own `predict` if need be, and return the rows that it prints."""
    make = ["make", "--silent", "-C", folder, "predict", *([f"CFLAGS={flags}"] if flags else [])]
    subprocess.run(make, check=True)
    header = ",".join(f"x{number}" for number in range(samples.shape[1]))
    np.savetxt(text := io.StringIO(), samples, "%.9g", ",", header=header, comments="")
    run = subprocess.run(
        [folder / "predict"], input=text.getvalue(), stdout=subprocess.PIPE, text=True, check=True
    )
    return list(csv.DictReader(run.stdout.splitlines()))


def _sources(folder: Path) -> list[Any]:
    return [f"-I{folder / 'src'}", *sorted(folder.glob("src/*.c")), "-lm"]


def run_harness(
    folder: Path, samples: np.ndarray, on_m4f: bool, spares: bool = False
) -> np.ndarray:
    """Return a row for each decision: its gesture, first movement or 255, and its cost.

    The cost is in instructions on the M4F, and in nanoseconds on this computer. It covers all the
    samples of the step. A fourth column has the deepest stack so far on the M4F, in bytes.
    """
    samples.astype("<f4").tofile(folder / "samples.f32")
    compiler = (*M4F, *ON_QEMU) if on_m4f else ("cc", "-O3", "-fno-math-errno")
    build = [*compiler, *WARNINGS, f"-DWITH_SPARES={int(spares)}", HARNESS, *_sources(folder)]
    subprocess.run([*build, "-o", folder / "harness"], check=True)
    command = [*QEMU, "-semihosting", "-kernel", "harness"] if on_m4f else ["./harness"]
    subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, check=True)
    return np.fromfile(folder / "decisions.u32", "<u4").reshape(-1, 4)


def m4f_bytes(folder: Path) -> tuple[int, int]:
    """Return the flash and the static RAM of the core and its tables, with the C library's part."""
    program = folder / "alone"
    build = [
        *M4F,
        "--crt0=minimal",
        *WARNINGS,
        "-DALONE",
        HARNESS,
        *_sources(folder),
        "-o",
        program,
    ]
    subprocess.run(
        [*build, "-Wl,--defsym=__flash_size=0x400000", "-Wl,--defsym=__stack_size=0"], check=True
    )
    text, data, zeroed = map(
        int, subprocess.check_output(["arm-none-eabi-size", program]).split()[6:9]
    )
    return text + data, data + zeroed
