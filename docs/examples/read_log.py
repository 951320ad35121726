"""Prints a seep log's events as CSV, checking the chain. Usage: python3 read_log.py LOG

Needs the msgpack package. Reads bond invasions on square lattices and networks. Sites and bonds are
printed by index.
"""
import hashlib
import struct
import sys
import zlib

import msgpack

SIGNATURE = msgpack.packb(["seep-log", 1])
HEADER, MEDIUM, START, EVENTS, END = range(1, 6)


def frames(file):
    """Yields (kind, steps before, payload), and stops at a torn tail."""
    link = file.read(len(SIGNATURE))
    if link != SIGNATURE:
        sys.exit("not a seep log of version 1")
    while len(head := file.read(22)) == 22:
        kind, steps_before, _count, length, crc = struct.unpack(">xBxIxIxIxI", head)
        if zlib.crc32(head[:17]) != crc:
            sys.exit("a frame's head is damaged")
        rest = file.read(length + 34)
        if len(rest) < length + 34:
            return
        link = hashlib.sha256(link + head + rest[:-32]).digest()
        if link != rest[-32:]:
            sys.exit(f"the frame after step {steps_before} is damaged")
        yield kind, steps_before, msgpack.unpackb(rest[:length])


def column(code, data):
    return (value for (value,) in struct.iter_unpack("<" + code, data))


def varints(data):
    value = shift = 0
    for byte in data:
        value |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            yield value
            value = shift = 0


def trapped_sites(step, data):
    """Returns {step: [site, ...]}."""
    sites, numbers, end = {}, varints(data), 0
    for step_gap, site_gap, length in zip(numbers, numbers, numbers):
        step += step_gap
        first = site_gap + (0 if step_gap else end)
        end = first + length
        sites.setdefault(step, []).extend(range(first, end))
    return sites


def decode_events(step, payload, ends_of):
    """Yields (step, bond, x, site, avalanche, trapped sites)."""
    is_words = len(payload["x"]) == 4 * len(payload["gaps"])
    xs = (word / 2**32 for word in column("I", payload["x"])) if is_words else column("d", payload["x"])
    jumps, far_gaps = column("i", payload["jumps"]), column("i", payload["farGaps"])
    trapped = trapped_sites(step, payload.get("trapped", b""))
    bond = 0
    for move, x, gap in zip(column("H", payload["moves"]), xs, payload["gaps"]):
        step += 1
        columns, rows = (move >> 2 & 127) - 64, (move >> 9) - 64
        bond = bond + columns + rows * payload["stride"] if move >> 2 else next(jumps)
        site = (None, *ends_of(bond))[move & 3]
        yield step, bond, x, site, step - (next(far_gaps) if gap == 255 else gap), trapped.get(step, [])


def bond_ends(header, medium):
    if header["medium"]["kind"] == "network":
        starts, ends = (list(column("i", medium.get(name, b""))) for name in ("from", "to"))
        return lambda bond: (starts[bond], ends[bond])
    width = int(header["spec"]["size"].split("x")[0])
    return lambda bond: (bond // 2, bond // 2 + (width if bond % 2 else 1))


def events(checked_frames):
    medium = {}
    for kind, steps_before, payload in checked_frames:
        if kind == HEADER:
            header = payload
        elif kind == MEDIUM:
            medium.setdefault(payload["column"], bytearray()).extend(payload["data"])
        elif kind == START:
            ends_of = bond_ends(header, medium)
        elif kind == EVENTS:
            yield from decode_events(steps_before, payload, ends_of)


def threshold(seed, index):
    """The generator: the threshold of a lattice's bond."""
    z = (seed + 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    second_key, first_key = divmod(z ^ z >> 31, 2**32)
    z = (index + first_key) % 2**32
    z = (z ^ z >> 17) * 0xED5AD4BB % 2**32
    z = ((z ^ z >> 11) + second_key) * 0xAC4C1B51 % 2**32
    z = (z ^ z >> 15) * 0x31848BAB % 2**32
    return (z ^ z >> 14) / 2**32


def print_events(checked_frames):
    print("step,bond,x,site,avalanche,trapped_sites")
    for step, bond, x, site, avalanche, trapped in events(checked_frames):
        print(step, bond, repr(x), "" if site is None else site, avalanche, " ".join(map(str, trapped)), sep=",")


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as log:
        print_events(frames(log))
