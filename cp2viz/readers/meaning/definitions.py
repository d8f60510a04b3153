"""What the statements of a text define."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cp2viz.readers.places import TextError
from cp2viz.readers.syntax.statements import Statement
from cp2viz.readers.syntax.tokens import Name
from cp2viz.readers.syntax.tree import Chain, Group, Leaf, Node, Sum


@dataclass(frozen=True, eq=False)
class Definition:
    """`name` is None for a bare expression. `uses` are the names on the right-hand side."""

    name: Name | None
    place: Node
    value: Node
    uses: tuple[Name, ...]

    @property
    def key(self) -> str:
        return "" if self.name is None else self.name.plain + "sq" * self.name.squared

    @property
    def free_indices(self) -> set[str]:
        """The k and l of A_{kl} = χ_k†χ_l."""
        used = {index for name in self.uses for index in (*name.indices, name.plain)}
        return {index for index in (self.name.indices if self.name else ()) if index.isalpha() and index in used}

    def match(self, name: Name) -> dict[str, str] | None:
        """The values that `name` gives to the free indices, if it fits this pattern."""
        assert self.name
        free, found = self.free_indices, dict[str, str]()
        # A_{10} has one index if the pattern has.
        given = ("".join(name.indices),) if len(self.name.indices) == 1 else name.indices
        if len(given) != len(self.name.indices) or not name.indices:
            return None
        for own, index in zip(self.name.indices, given, strict=True):
            if (found.setdefault(own, index) if own in free else own) != index:
                return None
        return found


def name_of(node: Node) -> Name | None:
    return node.value if isinstance(node, Leaf) and node.kind == "NAME" else None


def definitions_in(statements: Sequence[Statement]) -> list[Definition]:
    found: list[Definition] = []
    latest: dict[str, int] = {}
    for statement in statements:
        tree = statement.tree
        sides = tree.sides if isinstance(tree, Chain) else [tree]
        last_sign = max(
            (
                i
                for i, token in enumerate(statement.tokens)
                if token.type == "RELATION" and token.end <= sides[-1].start
            ),
            default=-1,
        )
        uses = tuple(token.value for token in statement.tokens[last_sign + 1 :] if token.type == "NAME")
        if not isinstance(tree, Chain):
            found.append(Definition(None, tree, tree, uses))
            continue
        for target, relation in zip(sides, tree.relations, strict=False):
            definition = _definition(target, relation, sides[-1], uses)
            if relation == "+=" and definition.key in latest:
                earlier = found[latest[definition.key]]
                terms = earlier.value.terms if isinstance(earlier.value, Sum) else [(1, earlier.value)]
                value = Sum(earlier.value.start, tree.end, [*terms, (1, definition.value)])
                found[latest[definition.key]] = replace(earlier, value=value, uses=earlier.uses + uses)
            else:
                latest[definition.key] = len(found)
                found.append(definition)
    return found


def _definition(target: Node, relation: str, value: Node, uses: tuple[Name, ...]) -> Definition:
    if isinstance(target, Sum) and len(target.terms) == 1:
        (sign, target), terms = target.terms[0], value.terms if isinstance(value, Sum) else [(1, value)]
        value = Sum(value.start, value.end, [(s if _is_hc(term) else sign * s, term) for s, term in terms])
    name = name_of(target)
    if name is None or relation not in ("=", "+="):
        raise TextError(target, "cannot be given a value. Write a name, = and its value: lambda5 = 0.2 - 0.3i.")
    return Definition(name, target, value, uses)


def _is_hc(node: Node) -> bool:
    return isinstance(node, Leaf) and node.kind == "HC"


def is_conjugate_term(node: Node) -> bool:
    """h.c., with or without brackets of its own."""
    return _is_hc(node) or (isinstance(node, Group) and len(node.items) == 1 and _is_hc(node.items[0]))


def is_index_list(definition: Definition) -> bool:
    """i = 1, 2, 3."""
    value = definition.value
    return len(definition.key) == 1 and definition.key.islower() and isinstance(value, Group) and len(value.items) > 1


class Definitions:
    """Looks definitions up by name, and remembers which were used."""

    def __init__(self, definitions: Sequence[Definition], text: str) -> None:
        self._by_key: dict[str, Definition] = {}
        self._patterns: dict[tuple[str, str], list[Definition]] = {}
        self._used: set[Definition] = set()
        for definition in definitions:
            first = self._by_key.setdefault(definition.key, definition)
            if len({"".join(text[one.value.start : one.value.end].split()) for one in (first, definition)}) > 1:
                raise TextError(definition.place, "is defined twice, in different ways. Keep one definition.")
            if definition.name and definition.free_indices:
                self._patterns.setdefault((definition.name.stem, definition.name.marks), []).append(definition)

    def find(self, name: Name) -> tuple[Definition, dict[str, str]] | None:
        """`name` with its square, if it has one, as part of the name."""
        key = name.plain + "sq" * name.squared
        matches = [(self._by_key[key], dict[str, str]())] if key in self._by_key else []
        if not matches:
            for pattern in self._patterns.get((name.stem, name.marks), [])[:50]:
                if pattern.name and pattern.name.squared == name.squared and (bound := pattern.match(name)) is not None:
                    matches.append((pattern, bound))
        if len(matches) > 1:
            raise TextError(matches[1][0].place, f"is a second definition that fits {key}, which is ambiguous.")
        self._used.update(definition for definition, _ in matches)
        return matches[0] if matches else None

    def unused(self) -> list[Definition]:
        return [definition for definition in self._by_key.values() if definition not in self._used]
