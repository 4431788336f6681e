"""R0 and a year's run for SEIR with 16 ages, alone and in 27 states: `python benchmarks/groups.py`.

Each model is timed in a new process, from before `import surto`. The contact matrix is made up, and as dense
as a real one.
"""

import subprocess
import sys

AGES = f"""
extends: seir
group age: 1..16
stratify: age
C[age, age'] = {[[round(3 / (1 + abs(row - column)), 3) for column in range(16)] for row in range(16)]}
contacts: C
beta = 0.03
"""
STATES = AGES + "group state: 1..27\nstratify: state\n"
MODELS = {
    "16 ages": AGES,
    "27 states, with contacts between them": STATES + "contacts state: 0.9 * same[state, state'] + 0.1 / 27",
    "27 states, with migration between all": STATES + "migration state: 0.001",
}
JOB = """
import resource, sys, time
began = time.perf_counter()
import surto
model = surto.Model.parse(sys.argv[1])
r0 = surto.analyze(model).r0
surto.simulate(model, range(366))
seconds, memory = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{len(model.compartments)} compartments, R0 {r0:.6f}, {seconds:.1f} s, {memory / 1024:.0f} MB")
"""

if __name__ == "__main__":
    for name, text in MODELS.items():
        print(name, end=": ", flush=True)
        subprocess.run([sys.executable, "-c", JOB, text], check=True)
