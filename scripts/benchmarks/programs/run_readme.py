"""run_readme README: run its two examples on the ward, the roster and the toolbox."""

import re
import sys
from pathlib import Path

if __name__ == "__main__":
    blocks = re.findall(r"```python\n(.*?)```", Path(sys.argv[1]).read_text("utf-8"), re.DOTALL)
    exec("\n".join(block for block in blocks if "ward" in block), {})
