"""A compound file (MS-CFB), the container of an xls: a small file system of chained sectors.

docs/development.md says why no library reads it. Every loop here is bounded by the size of the file.
"""

from struct import iter_unpack, unpack_from

_FIRST_MARKER = 0xFFFFFFFA  # from here up, a number is no sector: it ends a chain, or marks a free one
_ENTRY_BYTES = 128
_SMALL_SECTOR_BYTES = 64


def read_stream(data: bytes, name: str) -> bytes:
    """The stream of that name, or nothing if the file has none."""
    size = 1 << unpack_from("<H", data, 30)[0]
    directory_start, _, small_below, small_table_start = unpack_from("<4I", data, 48)
    sectors = data[size:]
    table = _sector_table(data, sectors, size)
    directory = _chain(sectors, size, table, directory_start)
    wanted = f"{name}\x00".lower()
    for offset in range(0, len(directory), _ENTRY_BYTES):
        if directory[offset : offset + 2 * len(wanted)].decode("utf-16-le", "replace").lower() != wanted:
            continue
        start, length = unpack_from("<II", directory, offset + 116)
        if length >= small_below:
            return _chain(sectors, size, table, start)
        # A short stream lies in small sectors, which are packed into the stream of the first entry.
        small_sectors = _chain(sectors, size, table, unpack_from("<I", directory, 116)[0])
        small_table = _numbers(_chain(sectors, size, table, small_table_start))
        return _chain(small_sectors, _SMALL_SECTOR_BYTES, small_table, start)
    return b""


def _sector_table(data: bytes, sectors: bytes, size: int) -> list[int]:
    """For each sector, the next in its chain. The header lists the first 109 sectors that hold this table."""
    most = len(data) // size
    holders = _numbers(data[76:512])
    next_list, list_count = unpack_from("<II", data, 68)
    for _ in range(min(list_count, most)):
        *more, next_list = _numbers(_sector(sectors, size, next_list))
        holders += more
    holders = [number for number in holders if number < _FIRST_MARKER][:most]
    return _numbers(b"".join(_sector(sectors, size, number) for number in holders))


def _chain(sectors: bytes, size: int, table: list[int], number: int) -> bytes:
    parts: dict[int, bytes] = {}
    while number < _FIRST_MARKER and number not in parts:  # a damaged chain can loop
        parts[number] = _sector(sectors, size, number)
        number = table[number]
    return b"".join(parts.values())


def _sector(sectors: bytes, size: int, number: int) -> bytes:
    return sectors[number * size : (number + 1) * size]


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]
