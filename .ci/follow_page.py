"""Runs the `sh` blocks of a page in the current folder, and confirms that they print each line of its `text` blocks."""

import re
import subprocess
import sys
from pathlib import Path

page = Path(sys.argv[1]).read_text(encoding="utf-8")
commands, expected = ("".join(re.findall(rf"(?ms)^```{kind}\n(.*?)^```", page)) for kind in ("sh", "text"))
shell = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], stdout=subprocess.PIPE, text=True)
print(shell.stdout)
printed = " ".join(shell.stdout.split())
missing = [line for line in expected.splitlines() if " ".join(line.split()) not in printed]
sys.exit(shell.returncode or (f"{sys.argv[1]} shows lines that were not printed: {missing}" if missing else 0))
