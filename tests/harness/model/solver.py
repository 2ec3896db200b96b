"""Its number of clusters reveals every input that it had. See `World::answer`."""

import os
import sys
import time

import helper

VERSION = 0
data, output, name, repeat = sys.argv[1:]
with open("solver.log", "a") as log:
    print(name, repeat, file=log)

with open(data) as lines:
    height = int(float(lines.readline().split()[3]))
parts = sum(entry.endswith(".part") for entry in os.listdir("parts"))
digits = [VERSION, helper.VERSION, parts, height, os.path.exists("option"), int(os.environ["PICK"])]
clusters = 1 + sum(digit * 3**place for place, digit in enumerate(digits))

# How it ends is up to files that the experiment ignores, as it would a licence server.
with open("outside/ending") as file:
    ending, spared = file.read().split()
with open("outside/started", "a") as file:
    print(name, repeat, file=file)
with open("outside/started") as file:
    if len(file.readlines()) > int(spared):
        open("outside/hangs", "w").close()
        time.sleep(600)
# A run that is killed stores nothing, so a name that it left in a listed folder would be new.
with open(f"parts/run-{time.time_ns()}.log", "w") as log:
    print("started", file=log)
if ending != "Ok":
    sys.exit("out of memory" if ending == "OutOfMemory" else "no licence")
with open(output, "w") as file:
    file.write("d\nx\n0\n" + "".join(f"{i} 0 0\n{i} 0 0\n" for i in range(clusters)))
