"""Messages, laid out as src/runtime/spark/frames.ts says."""

from __future__ import annotations

import struct
from io import BufferedIOBase

Message = list[bytes]

NUMBER = struct.Struct("<I")


def read_message(stream: BufferedIOBase) -> Message:
    def take(length: int) -> bytes:
        data = stream.read(length)
        if len(data) < length:
            raise EOFError
        return data

    def number() -> int:
        return int(NUMBER.unpack(take(NUMBER.size))[0])

    return [take(number()) for _ in range(number())]


def write_message(stream: BufferedIOBase, message: Message) -> None:
    stream.write(NUMBER.pack(len(message)))
    for frame in message:
        stream.write(NUMBER.pack(len(frame)))
        stream.write(frame)
    stream.flush()
