"""Makes gdb print Leaf values as `{value:?}` would. The compiler puts this in each program.

A value is a list of scalars, each a word or a byte. In memory the words come first, in order, and
then the bytes. Memory that makes no sense gives a marker in place of the value.
"""

import json
import re
import struct
from collections.abc import Iterable, Iterator
from typing import Any

import gdb  # type: ignore[import-not-found, import-untyped, unused-ignore]

Layouts = dict[str, dict[str, Any]]
# The name of a type, and the scalars of a value of it.
Typed = tuple[str, list[int]]

HEADER_SIZE = 8
FIRST_ADDRESS = 0x100000
CLASS_TAG = 20
TEXT_BYTES = 24
DEEPEST = 40
ESCAPES = str.maketrans(
    {"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r", "\t": r"\t", "\0": r"\0"}
)


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size)) if size else b""


def number_at(address: int, size: int) -> int:
    return int.from_bytes(read(address, size), "little")


def signed(word: int) -> int:
    return word - (word >> 63 << 64)


def unpack(widths: list[int], data: bytes) -> list[int]:
    """Takes the words from the start of the data, and the bytes from its end."""
    words = iter(struct.unpack_from(f"<{widths.count(8)}Q", data))
    singles = iter(data[len(data) - widths.count(1) :])
    return [next(words if width == 8 else singles) for width in widths]


def float_text(bits: int) -> str:
    text = repr(struct.unpack("<d", struct.pack("<Q", bits))[0])
    return "NaN" if text == "nan" else re.sub(r"e\+?(-?)0*", r"e\1", text)


class Reader:
    """Takes values apart."""

    def __init__(self, layouts: Layouts) -> None:
        self.layouts = layouts

    def widths(self, types: list[str]) -> list[int]:
        return [width for name in types for width in self.layouts[name]["widths"]]

    def split(self, types: list[str], scalars: list[int]) -> list[Typed]:
        rest = iter(scalars)
        return [(name, [next(rest) for _ in self.widths([name])]) for name in types]

    def record(self, types: list[str], address: int) -> list[Typed]:
        widths = self.widths(types)
        return self.split(types, unpack(widths, read(address, sum(widths))))

    def fields(self, value: Typed) -> dict[str, Typed]:
        layout = self.layouts[value[0]]
        parts = self.record(layout["parts"], value[1][0] + HEADER_SIZE)
        return dict(zip(layout["names"], parts, strict=True))

    def elements(self, value: Typed, first: int = 0) -> Iterator[Typed]:
        """Those of a list, from `first` round to just before it."""
        element = self.layouts[value[0]]["element"]
        data, length = struct.unpack("<QQ", read(value[1][0] + HEADER_SIZE, 16))
        size = sum(self.widths([element]))
        stride = (size + 7) // 8 * 8 if 8 in self.widths([element]) else size
        for index in range(length):
            yield self.record([element], data + (first + index) % length * stride)[0]

    def variant(self, value: Typed) -> tuple[str, list[Typed]]:
        layout, scalars = self.layouts[value[0]], value[1]
        variants = layout["variants"]
        if "tag" not in layout:
            # A boxed enum: a bare variant is its own index, and any other has a class.
            is_bare = scalars[0] < FIRST_ADDRESS
            index = scalars[0] if is_bare else number_at(number_at(scalars[0] + 4, 4) + CLASS_TAG, 4)
            name, types = variants[index]
            return name, self.record(types, scalars[0] + HEADER_SIZE)
        index = scalars[0] if layout["tag"] == ["first"] else 0
        if layout["tag"][0] == "niche":
            _, filled, scalar, base = layout["tag"]
            index = scalars[scalar] - base if 0 <= scalars[scalar] - base < len(variants) else filled
        name, types = variants[index]
        payload = [[scalars[slot] for slot in slots] for slots in layout["slots"][index]]
        return name, list(zip(types, payload, strict=True))

    def present(self, options: Iterable[Typed]) -> Iterator[Typed]:
        return (part for option in options for part in self.variant(option)[1])

    def entries(self, map_: Typed) -> Iterator[list[Typed]]:
        for name, scalars in self.present(self.elements(self.fields(map_)["entries"])):
            yield self.split(self.layouts[name]["parts"], scalars)

    def concrete(self, address: int) -> Typed:
        """An object under the name of its class."""
        # gdb would take a name in lower case for one of Ada's, and decode it.
        command = f"with print demangle off -- info symbol {number_at(address + 4, 4)}"
        symbol = gdb.execute(command, to_string=True) or ""
        return symbol.removeprefix("class.").split(" in section ")[0], [address]


class Writer(Reader):
    """Makes the text of one value, within gdb's `print elements`."""

    def __init__(self, layouts: Layouts) -> None:
        super().__init__(layouts)
        self.limit = gdb.parameter("print elements") or 1 << 62
        self.items_left = self.limit
        self.open: list[Typed] = []

    def text(self, value: Typed) -> str:
        if value in self.open or len(self.open) > DEEPEST:
            return "..."
        self.open.append(value)
        try:
            return self.contents(value)
        except (gdb.error, LookupError, OverflowError):
            return "<unavailable>"
        finally:
            self.open.pop()

    def join(self, items: Iterable[list[Typed]]) -> str:
        """An item of two values is a key and its value."""
        texts = []
        for item in items:
            self.items_left -= 1
            if self.items_left < 0:
                texts.append("...")
                break
            texts.append(": ".join(map(self.text, item)))
        return ", ".join(texts)

    def listing(self, values: Iterable[Typed]) -> str:
        return self.join([value] for value in values)

    def contents(self, value: Typed) -> str:
        layout, scalars = self.layouts[value[0]], value[1]
        match layout["kind"]:
            case "int":
                return str(signed(scalars[0]))
            case "uint" | "byte":
                return str(scalars[0])
            case "bool":
                return "true" if scalars[0] else "false"
            case "float":
                return float_text(scalars[0])
            case "str":
                return self.string(*scalars)
            case "tuple":
                return f"({self.listing(self.split(layout['parts'], scalars))})"
            case "enum":
                name, payload = self.variant(value)
                return f"{name}({self.listing(payload)})" if payload else name
            case "list":
                return f"[{self.listing(self.elements(value))}]"
            case "struct":
                return self.structure(value)
            case "wrapper":
                return self.text(self.fields(value)["value"])
            case "dynamic":
                return self.text(self.concrete(scalars[0]))
            case kind:
                return f"<{kind}>"

    def string(self, low: int, high: int) -> str:
        if high >> 63:
            length = high - (1 << 63)
            data = read(low + TEXT_BYTES, min(length, self.limit))
        else:
            length = high >> 56
            data = struct.pack("<QQ", low, high)[:length]
        text = data.decode(errors="ignore").translate(ESCAPES)
        return f'"{text}"' + ("..." if len(data) < length else "")

    def structure(self, value: Typed) -> str:
        path, fields = value[0].split("[")[0], self.fields(value)
        match path:
            case "Map":
                return f"{{{self.join(self.entries(value))}}}"
            case "Set":
                return f"{{{self.listing(key for key, _ in self.entries(fields['members']))}}}"
            case "std.collections.Deque":
                ring = self.elements(fields["ring"], first=fields["head"][1][0])
                return f"Deque [{self.listing(self.present(ring))}]"
            case "Range":
                dots = "..=" if fields["inclusive"][1][0] else ".."
                return self.text(fields["start"]) + dots + self.text(fields["stop"])
        self.items_left -= 1
        texts = (f"{name}: {self.text(field)}" for name, field in fields.items())
        body = ", ".join(texts) if self.items_left >= 0 else "..."
        return f"{path.split('.')[-1]} " + (f"{{ {body} }}" if fields else "{}")


class Printer:
    def __init__(self, layouts: Layouts, name: str, value: Any) -> None:
        self.layouts, self.name, self.value = layouts, name, value

    def to_string(self) -> str:
        try:
            scalars = unpack(self.layouts[self.name]["widths"], self.data())
        except gdb.error:
            return "<optimized out>"
        return Writer(self.layouts).text((self.name, scalars))

    def data(self) -> bytes:
        ty = self.value.type.strip_typedefs()
        if ty.code == gdb.TYPE_CODE_FLT:
            return struct.pack("<d", float(self.value))
        if ty.code != gdb.TYPE_CODE_STRUCT:
            return int(self.value).to_bytes(ty.sizeof, "little")
        if ty.sizeof == 0:
            return b""
        # Not through its address, since a value may be in registers.
        array = self.value.cast(gdb.lookup_type("unsigned char").array(ty.sizeof - 1))
        return bytes(int(array[index]) for index in range(ty.sizeof))


def register(text: str) -> None:
    layouts: Layouts = json.loads(text)

    def find_printer(value: Any) -> Printer | None:
        name = value.type.name
        # gdb's own text is right for these. C has an `int` and a `float` too, of another size.
        if name not in layouts or name in ("int", "uint", "bool"):
            return None
        is_ours = value.type.sizeof >= sum(layouts[name]["widths"])
        return Printer(layouts, name, value) if is_ours else None

    program: Any = gdb.current_objfile()
    program.pretty_printers.append(find_printer)
