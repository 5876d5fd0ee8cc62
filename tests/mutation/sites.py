"""Finds the places where a C file can be mutated, and compiles all of its mutants into one text.

Each operator leans to the unsound side: it rounds the other way, drops a margin or a radius, moves
a comparison's boundary, or skips a refusal. The patterns rely on the layout of clang-format.
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

Edit = tuple[str, int, int, str]  # the operator, the span of an expression, and its replacement

PAIRS = [
    ("MPFR_RNDU", "MPFR_RNDD"),
    ("mpz_cdiv_q", "mpz_fdiv_q"),
    ("mpz_cdiv_q_ui", "mpz_fdiv_q_ui"),
    ("LOG_TWO_ABOVE", "LOG_TWO_BELOW"),
    *((f"vc_{name}_upper", f"vc_{name}_lower") for name in ("number", "sum", "ball", "query")),
]
OPPOSITE = {"MPFR_RNDA": "MPFR_RNDZ", **dict(PAIRS), **{right: left for left, right in PAIRS}}
DOWNWARD = {"vc_add_down": "+", "vc_sub_down": "-", "vc_mul_down": "*", "vc_div_down": "/"}
BOUNDARY = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}

MARGIN = re.compile(
    r"radi(us|i)|spread|margin|error\b(?!\))|vc_gamma|UNDERFLOW|shift\b|deficit|threshold|widen|"
    r"add_magnitude|overlap|above|below|common|sums\[|cell->value, z|0x1p-|\btail\b|\brest\b"
)
VALUE = re.compile(
    r"_sgn|_cmp|compare\(|sign\b|room|excess|gain|\.value|\.lower|\.upper|bound\b|radius|pivot\b|"
    r"incumbent|\b(first|second|z0|t|s|left|right|gap|reach|row\[i\]|column\[c\]) [<>]=? (0|right)"
    r"|_lower|_upper"
)
REFUSAL = re.compile(r"\s*\{\s*return (false|[^;]*(VC_UNPROVEN|vc_proof_fail|refuse|malformed))")
ACCEPTANCE = re.compile(r"\s*\{\s*return (true|VC_OK);")
PROOF_STEP = re.compile(r"VC_TRY\((vc_)?(check|proof_check|prove_shifted|allow|dense_res|mark_)")
ON_INDICES = re.compile(r"\*\w+ =|mpfr_\w+\(|\.\w+ = |\bput\(|\bint |\bshift \+ q|entries = ")
# The operators that bind less tightly than a comparison, or than a sum.
ENDS_COMPARISON = r"&&|\|\||[?:,;]|\breturn\b| [-+*|&]?=\s| [=!]=\s"
ENDS_TERM = ENDS_COMPARISON + r"| [-+]\s| [<>]=?\s"


@dataclass(frozen=True)
class Site:
    path: str
    operator: str
    start: int
    end: int
    replacement: str
    key: str  # names the mutation without a line number

    @property
    def number(self) -> int:
        return zlib.crc32(self.key.encode()) or 1


def blank(text: str) -> str:
    """The text with spaces for comments and directives, and with empty strings."""

    def stand_in(found: re.Match[str]) -> str:
        return {'"': '""', "'": "'_'"}.get(found[0][0], "").ljust(len(found[0]))

    pattern = r"""/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|^#(?:\\\n|[^\n])*"""
    return re.sub(pattern, stand_in, text, flags=re.S | re.M)


def closing(code: str, opening: int) -> int:
    depth = 0
    for at in range(opening, len(code)):
        depth += (code[at] in "([{") - (code[at] in ")]}")
        if depth == 0:
            return at
    raise ValueError("a bracket is not closed")


def pieces(code: str, start: int, end: int, separator: str) -> list[tuple[int, int]]:
    """The spans between the separators that are in no bracket."""
    pattern, spans, at = re.compile(separator), [], start
    while at < end:
        if found := pattern.match(code, at):
            spans.append((start, at))
            start = at = found.end()
        else:
            at = closing(code, at) + 1 if code[at] in "([{" else at + 1
    return [*spans, (start, end)]


def operand(code: str, at: int, separator: str) -> tuple[int, int]:
    """The widest span around `at` with no separator outside brackets."""
    opening, depth = at + (code[at] in ")]"), 0
    while depth >= 0:
        opening -= 1
        depth += (code[opening] in ")]}") - (code[opening] in "([{")
    # A block ends a statement, and so does nothing else that closes a line with a brace.
    spans = pieces(code, opening + 1, closing(code, opening), separator + r"|(?<=\})\n")
    start, end = next(span for span in spans if span[0] <= at < span[1])
    text = code[start:end]
    return start + len(text) - len(text.lstrip()), start + len(text.rstrip())


def call(code: str, opening: int) -> tuple[int, list[str]]:
    """The end of a call, and its arguments."""
    end = closing(code, opening)
    return end + 1, [code[a:b].strip() for a, b in pieces(code, opening + 1, end, ",")]


def roundings(code: str) -> Iterator[Edit]:
    for name in re.finditer(r"\b\w+\b", code):
        start, is_call = name.start(), code.startswith("(", name.end())
        end, arguments = call(code, name.end()) if is_call else (name.end(), [])
        if name[0] in OPPOSITE:
            yield "rounding", start, end, OPPOSITE[name[0]] + code[name.end() : end]
        elif name[0] in DOWNWARD and is_call:
            yield "rounding", start, end, f"({arguments[0]}) {DOWNWARD[name[0]]} ({arguments[1]})"
        elif name[0] in ("vc_larger", "larger") and is_call:
            yield from (("radius", start, end, argument) for argument in arguments)
        elif name[0] in ("vc_range_end", "vc_cone_end") and is_call:
            arguments[2] = f"-({arguments[2]})"
            yield "rounding", start, end, f"{name[0]}({', '.join(arguments)})"
    for loop in re.finditer(r"for \(int side = -1; (side <= 1);", code):
        yield "radius", *loop.span(1), "side < 1"
        yield "radius", *loop.span(1), "(side = side < 0 ? 1 : side) <= 1"


def margins(code: str) -> Iterator[Edit]:
    for found in re.finditer(r"^ +([\w>.\[\]* ()+-]+? [-+]= |\w+(?=\())", code, re.M):
        start, name = found.start(1), found[1]
        end = code.find(";", start)
        if not MARGIN.search(code[start:end]) or "{" in code[start:end].replace("){", ""):
            continue
        if name.endswith("= ") or re.search("widen|add_magnitude", name):
            yield "margin", start, end, "(void)0"
        elif re.match(r"mp(q|fr)_(add|sub)", name):
            out, first = call(code, found.end())[1][:2]
            if out == first:
                yield "margin", start, end, "(void)0"
            elif name.startswith("mpq"):
                yield "margin", start, end, f"mpq_set({out}, {first})"
    for found in re.finditer(r"\(\w+ > 0 \? mpq_sub : mpq_add\)\(.*radius\)", code):
        yield "radius", *found.span(), "(void)0"
    for found in re.finditer(r"mpfr_mul_(?:d|2si)\(([^,]*(?:margin|radius|shift)[^,]*),", code):
        end = code.find(";", found.start())
        yield "margin", found.start(), end, f"(void)mpfr_set_ui({found[1]}, 0, MPFR_RNDN)"
    terms = {
        operand(code, at, ENDS_TERM)
        for sign in re.finditer(r" [-+](?=\s)\s+", code)
        for at in (sign.start() - 1, sign.end())
        if code[at].isalnum() or code[at] in "()]-*"
    }
    for start, end in sorted(terms):
        line = code[code.rfind("\n", 0, start) : code.find("\n", end)]
        if MARGIN.search(code[start:end]) and not ON_INDICES.search(line):
            yield "margin", start, end, "0"
    names = "gamma|cholesky_margin|number_error|tail_error|entry_error|radius_at"
    for found in re.finditer(rf"\b(vc_({names})|family_spread|scaled_up)\(", code):
        yield "margin", found.start(), closing(code, found.end() - 1) + 1, "0"
    for found in re.finditer(r"(?<=[( ])[\w>.-]*radius\b(\[[^\]]*\])? != 0", code):
        yield "radius", *found.span(), "0"
    for found in re.finditer(r"\bif \(((\w+(->|\.))*(radius|error|exact)|has_radius.*)\) \{", code):
        if not found[1].endswith("exact") or found[1].startswith("number"):
            yield "radius", *found.span(1), "0"


def comparisons(code: str) -> Iterator[Edit]:
    for found in re.finditer(r" ([<>]=?)\s", code):
        start, end = operand(code, found.start(1), ENDS_COMPARISON)
        # A tie between two branches, or in a loop's counter, proves nothing by itself.
        is_choice = re.match(r"\s+\?|; \w+--| && going", code[end:])
        if VALUE.search(code[start:end]) and not is_choice:
            moved = code[start : found.start(1)] + BOUNDARY[found[1]] + code[found.end(1) : end]
            yield "comparison", start, end, moved


def refusals(code: str) -> Iterator[Edit]:
    for found in re.finditer(r"\bif \(", code):
        end = closing(code, found.end() - 1)
        if REFUSAL.match(code, end + 1) and "?" not in code[found.end() : end]:
            for start, stop in pieces(code, found.end(), end, r" \|\|\s+"):
                # Indices are the business of the sanitizers.
                if not re.search(
                    r"code\b|count|size|index|MOST|order|(image|variable|number) <",
                    code[start:stop],
                ):
                    yield "refusal", start, stop, "0"
        elif ACCEPTANCE.match(code, end + 1) and re.search(
            r"(excess|lower.*) >", code[found.end() : end]
        ):
            yield "refusal", found.end(), end, "1"
    for found in re.finditer(r"(?:\breturn|\bbool \w+ =) ([^;?]* &&\s[^;?]*);", code):
        if len(pieces(code, *found.span(1), r"\|\|")) == 1:
            for start, end in pieces(code, *found.span(1), r" &&\s+"):
                if VALUE.search(code[start:end]) or re.search("holds|strict", code[start:end]):
                    yield "refusal", start, end, "1"
    for found in PROOF_STEP.finditer(code):
        opening = found.start() + len("VC_TRY")
        yield "refusal", opening + 1, closing(code, opening), "VC_OK"
    for found in re.finditer(r"(exclude|confine)\(in,\s+", code):
        start, end = operand(code, found.end(), ",")
        for span in pieces(code, start, end, r" &&\s+"):
            yield "refusal", *span, "1"


def find_sites(path: str, text: str) -> list[Site]:
    code = blank(text)
    sites: list[Site] = []
    seen: Counter[str] = Counter()
    for function in re.finditer(r"^\w[^;{}=]*?(\w+)\([^;{}]*\) (\{\n.*?^\})", code, re.S | re.M):
        body, offset = function[2], function.start(2)
        operators = (roundings, margins, comparisons, refusals)
        edits = {edit[1:]: edit[0] for operator in operators for edit in operator(body)}
        for (start, end, replacement), operator in sorted(edits.items()):
            before = body[body.rfind("\n", 0, start) + 1 : start]
            after = body[end : body.find("\n", end)]
            shown = f"{before}«{body[start:end]} → {replacement}»{after}"
            key = f"{path} {function[1]}: {' '.join(shown.split())}"
            seen[key] += 1
            key += f" ({seen[key]})" if seen[key] > 1 else ""
            one_line = " ".join(replacement.split())
            sites.append(Site(path, operator, offset + start, offset + end, one_line, key))
    return sites


def instrument(text: str, sites: list[Site]) -> str:
    """The text with a switch at each site: see switch.h."""
    insertions = []
    for rank, site in enumerate(sites):
        cast = "(void)" if site.replacement.startswith("(void)") else ""
        opening = f"(VC_MUTANT({site.number}u) ? ({site.replacement}) : {cast}("
        insertions += [(site.start, 1, -site.end, rank, opening), (site.end, 0, 0, rank, "))")]
    for at, *_, inserted in sorted(insertions, reverse=True):
        text = text[:at] + inserted + text[at:]
    return text
