"""`python -m stepdb`, for where the command is not on the PATH."""

import subprocess
import sys

from ._process import executable

sys.exit(subprocess.call([executable(), *sys.argv[1:]]))
