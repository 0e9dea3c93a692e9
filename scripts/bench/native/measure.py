"""Runs a program, and adds its time and peak memory to the JSON that it prints: measure.py PROGRAM [ARGUMENT ...]"""
import json
import resource
import subprocess
import sys
import time

start = time.perf_counter()
printed = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, check=True).stdout
seconds = time.perf_counter() - start
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
figures = {
    "seconds": seconds,
    "processorSeconds": usage.ru_utime + usage.ru_stime,
    "peakBytes": 1024 * usage.ru_maxrss,
}
print(json.dumps({**json.loads(printed), **figures}))
