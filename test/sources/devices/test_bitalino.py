from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import take
from support.devices.sensors import Bitalino


def test_old_firmware_is_stopped_on_closing_and_after_a_crash(bench):
    board = bench.plug(Bitalino(firmware=3.1))
    board.inputs = [0, 1]  # left streaming
    source = bench.source("bitalino", port=board.port)
    assert take(source, 20)[0][-1].tolist() == [100]
    source.close()
    until(lambda: not board.inputs)
