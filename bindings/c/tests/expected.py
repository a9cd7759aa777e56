"""Prints the expected.json of the corpus in the folder given, as the lines that corpus.c reads."""

import json
import sys
from pathlib import Path

for case in json.loads(Path(sys.argv[1], "expected.json").read_text()):
    print("file", case["format"] or "-", int(case.get("damaged", False)), case["file"])
    for trace in case.get("traces", []):
        args = trace["args"]
        scan = args[args.index("--scan") + 1] if "--scan" in args else -1
        units = args[args.index("--units") + 1] if "--units" in args else "-"
        print("trace", trace["id"], scan, units, int("--all-points" in args), trace["points"])
        for index, cells in trace["rows"].items():
            print("row", index, trace["x_tolerance"], trace["y_tolerance"], len(cells) - 1, *cells)
