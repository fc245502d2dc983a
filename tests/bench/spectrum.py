"""Measures the noise level and the spectrum of `navtex encode` with SciPy, and checks them.

Usage: spectrum.py NAVTEX
"""

import io
import subprocess
import sys

import numpy as np
from scipy import signal
from scipy.io import wavfile

CENTRE_HZ = 1700


def encoded(flags: str) -> tuple[int, np.ndarray]:
    command = [sys.argv[1], "encode", "--pattern", "test-message", "-o", "-"]
    made = subprocess.run(command + flags.split(), capture_output=True, check=True)
    rate, samples = wavfile.read(io.BytesIO(made.stdout))
    return rate, samples @ [1, 1j] if samples.ndim == 2 else samples.astype(float)


def spectrum(rate: int, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each 2 Hz bin's distance from the centre, and its power."""
    is_real = np.isrealobj(samples)
    hz, density = signal.welch(
        samples, rate, nperseg=rate // 2, return_onesided=is_real, detrend=False
    )
    order = np.argsort(hz)[1:-1]
    return hz[order] - CENTRE_HZ, density[order] * rate / (rate // 2)


def noise_error_db(flags: str, ebn0_db: float) -> float:
    hz, power = spectrum(*encoded(f"{flags} --ebn0 {ebn0_db}"))
    noise = power[abs(hz) > 900].mean()
    wanted = (power[abs(hz) < 500] - noise).sum()
    return 10 * np.log10(wanted * 0.01 / (noise / (hz[1] - hz[0]))) - ebn0_db


def describe(name: str, rate: int, samples: np.ndarray) -> list[int]:
    """Prints a clean signal's figures, and gives its bandwidths."""
    hz, power = spectrum(rate, samples)
    share = power / power.sum()
    edges = [
        np.interp([s / 2, 1 - s / 2], share.cumsum(), hz) for s in (1e-2, 1e-3, 1e-4)
    ]
    widths = [round(high - low) for low, high in edges]
    skirts = [
        round(10 * np.log10(share[abs(hz - at) < 50].sum())) for at in (250, 500, 1000)
    ]
    print(f"{name}: bandwidths {widths} Hz, skirts {skirts} dB")
    return widths


def main() -> None:
    for flags, ebn0_db in [
        ("--rate 8000", 0),
        ("--rate 11025", 6),
        ("--rate 6000 --iq", 20),
        ("--rate 48000", 12),
    ]:
        error_db = noise_error_db(flags, ebn0_db)
        print(f"{flags} --ebn0 {ebn0_db}: off by {error_db:+.3f} dB")
        assert abs(error_db) < 0.2

    rate, plain = encoded("--rate 24000 --iq")
    _, shaped = encoded("--rate 24000 --iq --shaped")
    assert abs(describe("plain", rate, plain)[0] - 315) <= 2
    assert abs(describe("shaped", rate, shaped)[0] - 276) <= 2
    loss_db = -20 * np.log10(abs(np.vdot(plain, shaped) / np.vdot(plain, plain)))
    print(f"shaping costs {loss_db:.3f} dB")
    assert loss_db < 0.3


if __name__ == "__main__":
    main()
