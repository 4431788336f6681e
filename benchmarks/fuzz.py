"""Give a reader generated inputs, and list each kind of traceback, and each input that takes over 5 s.

python benchmarks/fuzz.py model|study|data [COUNT] [FIRST]
"""

import faulthandler
import sys
import tempfile
import time
import traceback
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from fuzzing import attempt

reader, count, first = sys.argv[1], *map(int, sys.argv[2:] + ["100000", "0"][len(sys.argv) - 2 :])
kinds, faults, slowest = set(), 0, 0.0
with tempfile.TemporaryDirectory() as folder:
    for number in range(first, first + count):
        Path(folder, "number").write_text(str(number))  # to find an input that ends the process
        faulthandler.dump_traceback_later(60, exit=True)
        began = time.perf_counter()
        try:
            attempt(reader, number, Path(folder))
        except BaseException as error:  # a panic in a library's Rust is no Exception
            if isinstance(error, KeyboardInterrupt):
                raise
            frames = traceback.extract_tb(error.__traceback__)
            last = [each for each in frames if "surto" in Path(each.filename).parts or each is frames[0]][-1]
            faults += 1
            if (kind := (type(error), last.filename, last.lineno)) not in kinds:
                kinds.add(kind)
                print(number, f"{Path(last.filename).name}:{last.lineno}", repr(error)[:150], flush=True)
        slowest = max(slowest, seconds := time.perf_counter() - began)
        if seconds > 5:
            print(number, f"took {seconds:.0f} s", flush=True)
print(f"{reader}: {count} inputs, {faults} tracebacks, the slowest in {slowest:.1f} s")
