"""Writes minute-long recordings with airtest's sender, and prints the true values of each."""

import json
import sys
from pathlib import Path

import channels
import numpy as np
import sitor
import traffic
from scipy.io import wavfile

EBN0_DB = 24.0


def write_trial(folder: Path, seed: int) -> dict[str, object]:
    rng = np.random.default_rng(seed)
    centre_hz = rng.uniform(800, 2200)
    shift_hz = rng.uniform(160, 180)
    baud = rng.uniform(99.8, 100.2)
    continuous = seed % 2 == 0
    bits = sitor.bits(sitor.slots([traffic.message(rng, "E")]))
    wave = sitor.keyed(
        bits, channels.RATE, rng, baud=baud, shift_hz=shift_hz, continuous=continuous
    )
    file = f"{seed}.wav"
    audio = channels.audio(wave, EBN0_DB, centre_hz, rng)
    wavfile.write(folder / file, channels.RATE, audio)
    return {
        "file": file,
        "centre_hz": centre_hz,
        "shift_hz": shift_hz,
        "baud": baud,
        "continuous": continuous,
        "snr_db": EBN0_DB - 10 * np.log10(25),
        "phasing_s": 72 * 14 / baud,
        "ending_s": 17 * 14 / baud,
    }


if __name__ == "__main__":
    for trial in range(8):
        print(json.dumps(write_trial(Path(sys.argv[1]), trial)))
