"""Building and inspecting what is shipped."""

import csv
import re
import subprocess


def run(*command, **keywords):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **keywords)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def libraries_needed_by(path):
    return set(re.findall(r"NEEDED.*\[(lib[^.]*)\.so", run("readelf", "--dynamic", path)))


def listed_libraries(table):
    return {
        file
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        for file in row["file"].split()
    }
