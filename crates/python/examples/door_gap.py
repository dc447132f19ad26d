"""Searches, on a local Dask cluster, for the least gap at which a thick door swings clear of its frame."""

import numpy as np
from distributed import Client, LocalCluster

import sweepkit as sk

WIDTH, THICKNESS = 80, 20


def job(gap: float) -> sk.Job:
    """What the door would scrape off a frame that stands `gap` mm from it."""
    door = sk.box(start=(0, -THICKNESS, 0), end=(WIDTH, 0, 30))
    frame = sk.box(start=(WIDTH + gap, -30, 5), end=(WIDTH + 30, 30, 25))
    return sk.Job(stock=frame, solid=door, motion=sk.rotate("z", "90 * t"))


def least_gap(client: Client, low: float = 0, high: float = 10, within: float = 0.05) -> float:
    """Tries five gaps at a time, and narrows the range to the last that scrapes and the first that does not."""
    while high - low > within:
        gaps = np.linspace(low, high, 7)
        results = client.gather(client.map(sk.run, [job(gap) for gap in gaps[1:-1]], threads=1))
        scraping = sum(result.report["removed_volume"] > 0 for result in results)
        low, high = gaps[scraping], gaps[scraping + 1]
    return high


if __name__ == "__main__":
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster, Client(cluster) as client:
        print(f"The least gap is {least_gap(client):.3f} mm")
