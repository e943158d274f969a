"""Runs a peer's side of one job. Its one argument is the call, as JSON, and it prints the result as one line of JSON."""

import importlib
import json
import warnings

from common import CALL, peak_bytes

warnings.simplefilter("ignore")
module, function = CALL["function"].split(".")
result = getattr(importlib.import_module(module), function)(CALL["library"], **CALL["settings"])
peak = peak_bytes("self") + result.other_bytes
print(json.dumps({"library": result.library, "seconds": result.seconds, "score": float(result.score), "peakBytes": peak}))
