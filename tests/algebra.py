import re

import sympy


def assert_same(first, second):
    """Two formulas in the model language are equal as algebra."""

    def read(text):
        names = {name: sympy.Symbol(name, positive=True) for name in re.findall(r"[^\W\d]\w*", text)}
        return sympy.sympify(
            text,
            locals=names | {"sqrt": sympy.sqrt, "max": lambda *each: sympy.Max(*map(sympy.factor, each))},
        )

    assert sympy.simplify(read(first) - read(second)) == 0, (first, second)
