"""TPSS-ACSC on a grid that does not fit in a cluster's memory, checked against a serial run.

Two worker processes on this machine stand for the cluster. It needs dask and distributed.
"""

import hashlib
from typing import Any

import dask
import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import acii_xc

POINTS, CHUNK = 40_000_000, 250_000
WORKERS, WORKER_BYTES = 2, 400_000_000
STEP = 20 / POINTS


def hydrogen(index: Any) -> dict[str, Any]:
    """The atom with half an electron in each spin. It takes NumPy and Dask arrays alike."""
    rho = np.exp(-2 * STEP * index) / np.pi
    return {"rho": rho, "sigma": 4 * rho * rho, "tau": rho / 2}


def fingerprint(*arrays: Any) -> Any:
    digests = (hashlib.sha256(array).digest() for array in arrays)
    return np.array([b"".join(digests)], dtype=object)


def main() -> None:
    functional = acii_xc.Functional("TPSS-ACSC")
    index = da.arange(POINTS, chunks=CHUNK)
    inputs = hydrogen(index)
    out = functional.compute(**inputs)  # Dask arrays: nothing has run yet
    energy = (4 * np.pi * STEP * (STEP * index) ** 2 * inputs["rho"] * out["zk"]).sum()
    by_chunk = da.map_blocks(fingerprint, *out.values(), chunks=(1,), meta=np.empty(0, object))

    cluster = LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=WORKER_BYTES,
    )
    with cluster, Client(cluster) as client:
        energy, by_chunk = dask.compute(energy, by_chunk)
        tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)

    same = 0
    for first, found in zip(range(0, POINTS, CHUNK), by_chunk, strict=True):
        serial = functional.compute(**hydrogen(np.arange(first, first + CHUNK)))
        same += found == fingerprint(*serial.values())[0]

    print(f"inputs (MB): {sum(array.nbytes for array in inputs.values()) / 1e6:.0f}")
    print(f"memory limit of all workers (MB): {WORKERS * WORKER_BYTES / 1e6:.0f}")
    print(f"workers that ran tasks: {np.count_nonzero(list(tasks.values()))}")
    print(f"chunks: {len(by_chunk)}")
    print(f"chunks with the serial run's bits: {same}")
    print(f"energy (Ha): {energy:.10f}")


if __name__ == "__main__":
    main()
