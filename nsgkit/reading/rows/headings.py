"""What the name of a column says about the column. docs/tables.md gives examples of each list."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import lru_cache

_MAX_LENGTH = 200  # Only so much of a name is looked at.
_MAX_NAMES = 200  # The ends of an edge are among the first columns.


class Role(Enum):
    """What a word in a column's name stands for."""

    WEIGHT = """weight weights w value values flow flows tradeflow tradeflows count counts n freq
        frequency strength score amount trade usd exports imports visits interactions abundance
        intensity trips volume individuals cover biomass quantity qty presence occurrences"""
    FACT = """t p time date timestamp year years month day distance dist km length cost duration
        pvalue padj rating sign type relation interaction predicate layer age grade level lag
        hour hours minutes seconds days weeks months status"""
    THING = """node vertex id code name user person author actor character member item entity word
        gene protein symbol city country team player interactor participant species site product
        group iso exporter importer reporter plot source otu asv taxon sample station quadrat"""


_ROLES = {word: role for role in Role for word in role.value.split()}

# The names of an edge's two ends. The surest pairs come first.
_END_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst|dest|tgt|trg"),
    ("sender", "receiver|recipient"),
    ("ego", "alter"),
    ("source|origin|orig", "destination|dest|sink"),
    ("parent", "child"),
    ("citing", "cited"),
    ("subject", "object"),
    ("head", "tail"),
    ("follower", "followed|followee|following"),
    ("exporter", "importer"),
    ("reporter", "partner"),
    ("tf|regulator", "target"),
    ("bait|predator", "prey"),
    ("resource", "consumer"),
    ("host", "parasite|parasitoid"),
    ("lower", "higher"),
    ("user", "item|movie"),
    ("plant", "pollinator|visitor|animal|insect|herbivore|frugivore|disperser"),
    ("start", "end"),
)
# What may come before or after one of those, as in `source_node_id`.
_FILLER = (
    "(?:node|vertex|id|name|label|index|idx|user|key|code|iso3?"
    "|species|taxon|spp?|accepted|scientific|latin)*"
)
_END_PATTERNS = [
    [re.compile(f"{_FILLER}(?:{end}){_FILLER}").fullmatch for end in pair] for pair in _END_PAIRS
]
_ANY_END = re.compile("|".join(tail for tail, _ in _END_PAIRS)).search

# For a word in one name, what its twin has in that place, and what a third of a series would have.
_TWINS = {
    "1": ("2", "0", "3"),
    "a": ("b", "c"),
    "i": ("j",),
    "o": ("d",),
    "u": ("v",),
    "source": ("target",),
    "from": ("to",),
}

_REMARKS = frozenset(["note", "notes", "comment", "comments", "remark", "remarks"])
# What describes a record or a species, and is an end only if nothing else could be.
_DESCRIPTIONS = _REMARKS | frozenset(
    """study dataset network web webid reference citation doi observer recorder collector method
    habitat treatment season sex taxonomy kingdom phylum family lineage
    description record weather""".split()  # noqa: SIM905
)
# What tells apart the networks that one list holds.
_GROUPINGS = frozenset(
    """study dataset network net web webid site plot locality location region island county country
    transect habitat treatment season year layer""".split()  # noqa: SIM905
)
# What is recorded beside the species of a matrix.
_MEASUREMENT = re.compile(
    r"(decimal)?(lat|latitude|lon|long|lng|longitude)(dd|deg|n|e)?|(utm)?(easting|northing)"
    r"|(utm|coord)[xy]|[xy]coord|(elev|elevation|alt|altitude|depth|area|isolation)(k?m2?|ha)?"
    r"|temp|temperature|ph|rainfall|precipitation|salinity|month|rank|(species)?richness"
    r"|(n|no|num)(of)?(species|spp|taxa|otus)|(sampling)?effort"
).fullmatch
# What makes a longer name likely to be a property: its first word, its last, or the whole of it.
_FIRST_OF_PROPERTY = frozenset(
    """lat latitude lon longitude easting northing elevation altitude distance mean average percent
    percentage""".split()  # noqa: SIM905
)
_LAST_OF_PROPERTY = frozenset(["id", "taxid", "rank", "richness", "mass", "frequency"])
_WHOLE_PROPERTY = frozenset(
    """% block replicate rep transect round confidence age length height
    size""".split()  # noqa: SIM905
)
_ends_in_a_unit = re.compile(r".*[(\[](%|[mck]?m[23²³]?|[mk]?g|ha|°[CNE]?|min|h)[)\]]").fullmatch
_AXES = ({"x", "y"}, {"n", "e"})
_SHORTEST_SERIES = 3  # So many names with one word, as in `Low rank`, are vertices.
_TAXONOMIC_RANKS = frozenset(["domain", "class", "order", "genus", "species", "subspecies"])

# What Web of Life and others put among the species: the sampling effort, and the year.
is_effort = re.compile(r"(?i)(num|numbers?|frequency)\W+of\W.*|abundance\W*|year").fullmatch
is_code = re.compile("[A-Z]{2}").fullmatch
# The names that a program gives to columns that had none.
is_generic = re.compile(r"(?i)(v|x|var|col|column|field|c|f)?[_ .]?\d+").fullmatch
# For the last part of a name, the part that comes before it.
_FIRST_PARTS = {
    "species": ("genus",),
    "sp": ("genus", "gen", "ge"),
    "epithet": ("genus",),
    "last": ("first",),
    "lastname": ("firstname",),
    "surname": ("forename", "firstname"),
}
# What heads the columns of a list, and may also be a vertex of a matrix.
_KINDS = frozenset(
    """plant flower pollinator visitor animal host parasite paper article club firm company board
    director movie film event customer student course habitat""".split()  # noqa: SIM905
)
_PLACES = frozenset(["site", "plot", "station", "sample", "quadrat", "island", "locality", "trap"])
_PRESENCES = frozenset(["present", "presence", "detected", "observed", "found", "seen", "occurs"])
_COUNTING_WORDS = frozenset(["n", "no", "nr", "nb", "num", "number", "total"])

# The names that pandas, R and people give to a column of row numbers.
is_index = re.compile(
    r"(?i:|unnamed.*|\.+\d+|id|index|level_0|no\.?|nr\.?|row|(edge|record|row|obs|specimen).?id"
    r"|(occurrence|observation|interaction|gbif|ride|trip|transaction).?id)|X(\.1)?"
).fullmatch


def plain(name: str) -> str:
    """Return a name's letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", name[:_MAX_LENGTH].casefold())


@lru_cache(2**10)
def tokens(name: str) -> tuple[str, ...]:
    """Split a name into words and numbers, in lower case.

    Examples:
        >>> tokens("tradeValue_2")
        ('trade', 'value', '2')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_MAX_LENGTH])
    return tuple(re.findall(r"\d+|[^\W\d_]+", spaced.lower()))


def roles(name: str) -> list[Role | None]:
    """Return what each word of a name stands for."""
    return [_ROLES.get(word) for word in tokens(name)]


def is_known(name: str) -> bool:
    """Tell whether a name is made of words for columns, and so is hardly a vertex's."""
    found = roles(name)
    return len(name) > 1 and bool(found) and None not in found


def is_heading(name: str) -> bool:
    """Tell a name that is known, or that is a kind of vertex, such as `plant` or `club`."""
    return is_known(name) or plain(name) in _KINDS


def is_description(name: str) -> bool:
    """Tell a name such as `habitat`, `plant_family` or `study_id`."""
    return _subject(name) in _DESCRIPTIONS


def is_remark(name: str) -> bool:
    """Tell a name such as `notes`."""
    return _subject(name) in _REMARKS


def is_grouping(name: str) -> bool:
    """Tell a name such as `site` or `network_name`."""
    return _subject(name) in _GROUPINGS


def is_measurement(name: str) -> bool:
    """Tell a name such as `latitude`, `Area (ha)` or `rank`."""
    without_unit = re.sub(r"\s*[(\[].*", "", name)
    return bool(_MEASUREMENT(plain(without_unit)))


def is_aside(name: str) -> bool:
    """Tell a name that, among the columns of a matrix, is hardly a vertex's."""
    is_row_number = len(name) > 1 and bool(is_index(name))
    return is_row_number or is_measurement(name) or bool(is_effort(name))


def likely_properties(names: Sequence[str]) -> list[int]:
    """Return the places of names such as `Body mass (g)` or `taxon_id`, among those of vertices.

    Examples:
        >>> likely_properties(["X", "Y", "Distance to sea", "wren", "robin", "crow", "rook"])
        [0, 1, 2]
    """
    signs = [_sign_of_a_property(name) for name in names]
    letters = {name.lower() for name in names if len(name) == 1}
    if letters in _AXES and len(names) - len(letters) >= _SHORTEST_SERIES:
        signs = [
            "axis" if len(name) == 1 else sign for name, sign in zip(names, signs, strict=True)
        ]
    uses = Counter(signs)
    rare = {sign for sign, count in uses.items() if count < _SHORTEST_SERIES} - {None, "unit"}
    if 2 * uses["unit"] < len(names):
        rare.add("unit")
    return [place for place, sign in enumerate(signs) if sign in rare]


def _sign_of_a_property(name: str) -> str | None:
    words = tokens(name) or ("",)
    if _ends_in_a_unit(name[:_MAX_LENGTH]):
        return "unit"
    if words[0] in _FIRST_OF_PROPERTY and not "".join(words[1:2]).isdecimal():
        return words[0]
    if words[-1] in _LAST_OF_PROPERTY:
        return words[-1]
    return name.lower() if name.lower() in _WHOLE_PROPERTY else None


def are_codes(names: Sequence[object]) -> bool:
    """Tell names that are mostly such as `DE` and `FR`. Among them, `NO` and `ID` are vertices."""
    return 2 * len([name for name in names if is_code(str(name))]) > len(names)


def is_taxonomic(name: str) -> bool:
    """Tell a name such as `Genus`, or any other that `is_description`."""
    return is_description(name) or plain(name) in _TAXONOMIC_RANKS


def is_of_species(name: str) -> bool:
    """Tell a name such as `Bee species` or `flower_sp`, which says whose species it holds."""
    return len(tokens(name)) > 1 and _subject(name) in ("species", "sp", "spp", "taxon")


def is_place(name: str) -> bool:
    """Tell a name such as `plot` or `station_id`, which heads the rows of a survey."""
    return _subject(name) in _PLACES


def is_presence(name: str) -> bool:
    """Tell a name such as `detected` or `is_present`."""
    return _subject(name) in _PRESENCES


def is_count(name: str) -> bool:
    """Tell a name such as `no_of_seeds`, `num_calls` or `total`."""
    words = tokens(name)
    if words == ("total",):
        return True
    return len(words) > 1 and words[0] in _COUNTING_WORDS and Role.FACT not in roles(name)


def is_part_of_a_name(name: str) -> bool:
    """Tell a name such as `genus` or `last_name`."""
    parts = {*_FIRST_PARTS, *(part for parts in _FIRST_PARTS.values() for part in parts)}
    return not parts.isdisjoint(tokens(name))


def first_part(names: Sequence[str], index: int) -> int | None:
    """Return the column such as `plant_genus` that goes with one such as `plant_species`."""
    words = tokens(names[index]) if index < len(names) else ()
    for place, word in enumerate(words):
        for part in _FIRST_PARTS.get(word, ()):
            wanted = (*words[:place], part, *words[place + 1 :])
            for other, name in enumerate(names[:_MAX_NAMES]):
                if tokens(name) == wanted:
                    return other
    return None


def r_spelling(name: object) -> str:
    """Return what a name has in common with R's form of it: `Ann.Lee`, or `X7` or `V7` for 7."""
    return re.sub(r"^[XV](?=\d)|[\W_]", "", str(name)) or str(name)


def named_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the columns that are named as an edge's ends, such as `from` and `to`.

    There are several pairs if each end has several columns, as in `from_id` and `from_name`.
    """
    words = [plain(name) for name in names[:_MAX_NAMES]]
    if not _ANY_END(" ".join(words)):
        return []
    for is_tail, is_head in _END_PATTERNS:
        tails = [column for column, word in enumerate(words) if is_tail(word)]
        heads = [column for column, word in enumerate(words) if is_head(word)]
        if tails and heads:
            return list(zip(tails, heads, strict=False))
    return []


def twins(names: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield columns named as two of a kind, such as `i` and `j`, with no third."""
    split = [tokens(name) for name in names[:_MAX_NAMES]]
    for column, words in enumerate(split):
        for place, word in enumerate(words):
            if word not in _TWINS or words == ("a",):
                continue
            twin, *thirds = [(*words[:place], other, *words[place + 1 :]) for other in _TWINS[word]]
            if twin in split and not any(third in split for third in thirds):
                yield column, split.index(twin)


def twin_things(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the twins that have the word for a thing: `gene1` and `gene2`, but not `BRCA1`."""
    return [pair for pair in twins(names) if Role.THING in roles(names[pair[0]])]


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns whose names say, in either way, that they hold an edge's ends."""
    return next(iter(named_pairs(names) or twin_things(names)), None)


def _subject(name: str) -> str:
    """Return the last word of a name, apart from one such as `id`."""
    words = [word for word in tokens(name) if word not in ("id", "name", "code")]
    return words[-1] if words else ""
