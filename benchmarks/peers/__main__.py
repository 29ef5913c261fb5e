"""One run of one peer: `python -m benchmarks.peers PEER SETTING SECONDS ARRAYS PLAN`."""

import importlib
import json
import sys
from pathlib import Path

import numpy as np

from benchmarks.peers import unmodelled
from benchmarks.peers.network import Network


def main(peer: str, setting: str, seconds: str, arrays: str, plan: str) -> None:
    words = set(setting.split("+"))
    instance = dict(np.load(arrays))
    if missing := unmodelled(peer, instance["rules"].tolist()):
        sys.exit(f"has no model of {', '.join(missing)}")
    network = Network(instance, words)
    model = importlib.import_module(f"benchmarks.peers.{peer}_model")
    visits = model.solve(network, words, float(seconds))
    Path(plan).write_text(json.dumps(network.plan(visits)))


if __name__ == "__main__":
    main(*sys.argv[1:])
