"""The text of a formula as a tree. Only numbers, names, listed operators and calls can be written at all."""

import math
import re
from typing import NamedTuple, NoReturn

MAX_CHARACTERS = 50_000
MAX_NESTING = 40

NAME = re.compile(r"[^\W\d]\w*")
WORDS = ("and", "or", "not")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^<>(),−×·≤≥])|(?P<other>\S)"
)
_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="}
_BINDING = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6, "**": 8}
_NOT, _SIGN = 3, 7


class FormulaError(ValueError):
    """``formula`` names the one at fault, and ``position`` counts its characters from 0."""

    def __init__(self, formula: str, text: str, position: int, cause: str) -> None:
        start = max(position - 40, 0)
        excerpt = re.sub(r"[\s\x00-\x1f\x7f]", " ", text[start : position + 30])
        super().__init__(f"{formula}, character {position + 1}: {cause}\n  {excerpt}\n  {' ' * (position - start)}^")
        self.formula, self.position = formula, position


class Token(NamedTuple):
    """``kind`` is number, name, sign or end. In postfix order it is number, name, operator or call."""

    kind: str
    text: str
    position: int
    arguments: int = 0


def postfix(formula: str, text: str) -> list[Token]:
    """Each operator after its operands, so that nothing later needs recursion."""
    if len(text) > MAX_CHARACTERS:
        raise FormulaError(formula, text, MAX_CHARACTERS, f"a formula may have {MAX_CHARACTERS:,} characters")
    return _Parser(formula, text).parse()


class _Parser:
    def __init__(self, formula: str, text: str) -> None:
        self.formula, self.text = formula, text
        self.output: list[Token] = []
        tokens = [Token(str(match.lastgroup), match[0], match.start()) for match in _TOKEN.finditer(text)]
        self.waiting = [Token("end", "", len(text.rstrip()))]
        for token in reversed(tokens):
            is_sign = token.kind == "sign" or token.text in WORDS
            self.waiting.append(Token("sign", _SPELLINGS.get(token.text, token.text), token[2]) if is_sign else token)

    def parse(self) -> list[Token]:
        self.expression(0, 0)
        self.expect("")
        return self.output

    def fail(self, token: Token, cause: str) -> NoReturn:
        if token.kind == "other":
            cause = f"{token.text!r} cannot be used in a formula"
        raise FormulaError(self.formula, self.text, token.position, cause)

    def expect(self, text: str) -> None:
        token = self.waiting.pop()
        if token.text == text:
            return
        if token.kind == "end":
            self.fail(token, "a closing bracket is missing")
        causes = {")": "this bracket closes nothing", ",": "a comma only separates arguments; decimals take a point"}
        self.fail(token, causes.get(token.text, "an operator is missing before this, such as *"))

    def expression(self, binding: int, depth: int) -> None:
        self.operand(depth)
        compared = False
        while (token := self.waiting[-1]).kind == "sign" and _BINDING.get(token.text, 0) > binding:
            if compared and token.text in COMPARISONS:
                self.fail(token, "join two comparisons with 'and'")
            compared = token.text in COMPARISONS
            self.waiting.pop()
            self.expression(_BINDING[token.text] - (token.text == "**"), depth + (token.text == "**"))
            self.output.append(Token("operator", token.text, token.position, 2))

    def operand(self, depth: int) -> None:
        token = self.waiting.pop()
        if depth > MAX_NESTING:
            self.fail(token, f"a formula may be nested {MAX_NESTING} deep")
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                self.fail(token, "this number is too large")
            self.output.append(token)
        elif token.kind == "name" and self.waiting[-1].text == "(":
            arguments = 0
            while not arguments or self.waiting[-1].text == ",":
                self.waiting.pop()
                self.expression(0, depth + 1)
                arguments += 1
            self.expect(")")
            self.output.append(Token("call", token.text, token.position, arguments))
        elif token.kind == "name":
            self.output.append(token)
        elif token.text == "(":
            self.expression(0, depth + 1)
            self.expect(")")
        elif token.text in ("-", "+", "not"):
            self.expression(_NOT if token.text == "not" else _SIGN, depth + 1)
            if token.text != "+":
                self.output.append(Token("operator", "negate" if token.text == "-" else "not", token.position, 1))
        else:
            self.fail(token, "a number, a name or an opening bracket should stand here")
