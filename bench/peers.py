"""Times one Python peer on a matrix from bench/peers.R, and writes its answer beside it."""

import statistics
import sys
import time
from pathlib import Path
from typing import Callable

import numpy as np


def pot(x: np.ndarray) -> Callable[[], np.ndarray]:
    from ot.utils import proj_simplex

    return lambda: proj_simplex(x.T).T


def mlextreme(x: np.ndarray, method: str, extreme: float, member: float) -> Callable[[], np.ndarray]:
    """Its ranks are (n + 1) / c, so each cutoff goes halfway between the two ranks that it splits."""
    import MLExtreme as peer

    t, low = ((len(x) + 1) / (rank + 0.5) for rank in (extreme, member))
    if method == "damex":
        model = peer.damex(epsilon=low / t, thresh_train=t, include_singletons=True)
    else:
        model = peer.clef(kappa_min=0.1, thresh_train=t)

    def run() -> np.ndarray:
        sets, _ = model.fit(x)
        return np.array([number for members in sets for number in (*sorted(members), -1)])

    return run


def main(folder: Path, method: str, rows: int, *ranks: float) -> None:
    x = np.fromfile(folder / "x").reshape(-1, rows).T
    run = pot(x) if method == "pot" else mlextreme(x, method, *ranks)
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        answer = run()
        seconds.append(time.perf_counter() - start)
    np.append(statistics.median(seconds), answer.ravel(order="F")).tofile(folder / "answer")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), *map(float, sys.argv[4:]))
