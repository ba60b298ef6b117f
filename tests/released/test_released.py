"""A program that was written against the release keeps working."""

import json
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def test_every_name_stays_and_every_value_too():
    released = json.loads((HERE / "interface.json").read_text("utf-8"))
    now = json.loads(subprocess.run([sys.executable, HERE / "program.py"], check=True, stdout=subprocess.PIPE).stdout)
    lost = {where: set(names) - set(now["names"][where]) for where, names in released["names"].items()}
    assert {where: names for where, names in lost.items() if names} == {}
    assert now["values"] == released["values"]
