"""emg-prosthesis trust: let stored classifiers be made of these Python types."""

import argparse

from emg_prosthesis.learning.own.trust import listed_types, trust, trust_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("types", nargs="*", metavar="TYPE", help="a full name, such as my_lab.Net")
    parser.epilog = "A model may then run the code of these types. With none, it shows the list."


def run(arguments: argparse.Namespace) -> None:
    if arguments.types:
        trust(arguments.types)
    print(*sorted(listed_types()), f"To take one back, remove it from {trust_path()}.", sep="\n")
