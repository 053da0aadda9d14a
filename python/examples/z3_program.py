"""A program for z3py. `python -m gainfree.z3 z3_program.py` runs it on gainfree, as it is."""

import z3

durations = {"dig": 4, "pour": 2, "frame": 5, "wire": 3, "paint": 2}
after = {"pour": ["dig"], "frame": ["pour"], "wire": ["pour"], "paint": ["frame", "wire"]}
start = {task: z3.Int(task) for task in durations}
end = {task: start[task] + duration for task, duration in durations.items()}

optimize = z3.Optimize()
optimize.add([start[task] >= 0 for task in durations])
optimize.add([end[earlier] <= start[task] for task in after for earlier in after[task]])
# One crew does both.
optimize.add(z3.Or(end["frame"] <= start["wire"], end["wire"] <= start["frame"]))
finish = optimize.minimize(end["paint"])
print(optimize.check(), "in", finish.value(), "days")
