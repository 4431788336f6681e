"""Text in the letters that every console and language has."""

import re
import unicodedata
from collections.abc import Collection

_PLAIN = {"−": "-", "–": "-", "×": "x", "≤": "<=", "≥": ">=", "‖": "||", "→": "->", "±": "+/-", "·": "*"}
_LONGEST = 55  # MATLAB reads 63 letters of a name


def spelled_out(letter: str) -> str:
    """`β` as `beta`, and `ã` as `a`. Empty if it has no such form."""
    bare = "".join(_PLAIN.get(each, each) for each in unicodedata.normalize("NFKD", letter))
    words = unicodedata.name(bare[0], "").split()
    if words[:1] == ["GREEK"] and len(words) == 4:
        name = words[3].replace("LAMDA", "LAMBDA")
        return name.capitalize() if bare.isupper() else name.lower()
    return bare.encode("ascii", "ignore").decode()


class Identifiers(dict[str, str]):
    """A distinct, plain identifier for each name. One that is already plain and free keeps its form."""

    def __init__(self, names: Collection[str], reserved: Collection[str]) -> None:
        super().__init__({name: name for name in names if name == self._plain(name) and name not in reserved})
        self._taken = {*reserved, *self}
        for name in names:
            self[name]

    @staticmethod
    def _plain(name: str) -> str:
        text = re.sub("[^A-Za-z0-9_]+", "_", "".join(map(spelled_out, name.replace("(0)", "_start"))))[
            :_LONGEST
        ]
        text = text if text == name else text.strip("_")
        return text if text[:1].isalpha() else f"x{text}"

    def __missing__(self, name: str) -> str:
        first = found = self._plain(name)
        count = 1
        while found in self._taken:
            found, count = f"{first}_{count if count > 1 else ''}", count + 1
        self._taken.add(found)
        self[name] = found
        return found
