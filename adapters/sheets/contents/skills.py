"""Who may serve a request: by listed skills, by yes/no columns, and by name."""

import re
import unicodedata

import numpy as np

from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_fields import ANSWERS, NOTHING, Column
from fair_assign_plugin.adapters.sheets.tables.column_names import FLAG, NOTE, option
from fair_assign_plugin.adapters.sheets.tables.labels import Labels
from fair_assign_plugin.adapters.sheets.tables.table import NO_LIMIT, Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import key, words
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.numbers import Bools

_LISTS = r"skills(#\d+)?"
_EVERY_SKILL = {"all", "any"}
_MARKED = "marked yes"  # the one skill of a column "Needs" or "Skills" that holds yes or no
_FILLERS = {
    *("needs", "need", "needed", "requires", "require", "required", "req", "has", "have", "with"),
    *("is", "a", "can", "carry", "van", "vehicle", "goods", "fitted", "y", "n", "yes", "no"),
}
_VEHICLE_KIND = re.compile(r"(van|vehicle|truck|car|profile)(type|kind|profile)?")
_GOODS = ("chilled", "cold", "cooled", "refrigerated", "frozen")
_ALIKE = {
    word: family[0]
    for family in (
        ("fridge", "chilled", "chiller", "cold", "cooled", "reefer"),
        ("fridge", "refrigerated", "refrigeration", "coldchain", "temperaturecontrolled"),
        ("freezer", "frozen"),
        ("taillift", "liftgate"),
        ("adr", "hazmat", "hazardous", "dangerous"),
        ("wheelchair", "ramp"),
    )
    for word in family
}


class Skills:
    """What requests need and what drivers hold. It claims the yes/no columns that it can pair."""

    def __init__(self, requests: Table, fleet: Table) -> None:
        self._requests, self._fleet = requests, fleet
        asked, offered = _yes_no_columns(requests), _yes_no_columns(fleet)
        on_offer = {*map(_family, (*offered.values(), *_listed(fleet)))}
        wanted = {*map(_family, (*asked.values(), *_listed(requests)))}
        _claim(requests, {at: name for at, name in asked.items() if _family(name) in on_offer})
        equipment = wanted | set(_ALIKE.values())
        _claim(fleet, {at: name for at, name in offered.items() if _family(name) in equipment})
        self._pass_over_goods(asked, silent=not on_offer)
        self._held = [self._of(fleet, row) for row in fleet.rows]
        self._known = frozenset[str]().union(*self._held)
        self._by_family = {_family(skill): skill for skill in sorted(self._known)}

    def is_held(self, text: str) -> bool:
        """Whether a text names a skill that some driver holds."""
        return _family(text) in self._by_family

    def may_need_a_vehicle(self, text: str) -> bool:
        """Whether a text names goods or equipment for which only some of the vehicles may do."""
        return key(text) in _ALIKE and _tells_vehicles_apart(self._fleet)

    def pairs(self) -> list[str]:
        """How the yes/no columns of the requests were read, in words."""
        requests, fleet = self._requests, self._fleet
        holder = {_family(f.removeprefix(FLAG)): fleet.title(f) for f in fleet.fields(f"{FLAG}.*")}
        return [
            f"{requests.title(field)} needs {holder.get(_family(skill), f'the skill {skill}')}"
            for field in requests.fields(f"{FLAG}.*")
            for skill in [field.removeprefix(FLAG)]
        ]

    def compatibility(
        self, rows: list[list[Row]], driver_rows: list[int], driver_ids: list[str]
    ) -> tuple[Rows | None, list[str]]:
        """Who may serve each request, and what each asks for, in words.

        A request has one row, or two for a shipment. `driver_rows` gives each driver's row.
        """
        requests = self._requests
        needs = [frozenset[str]()] * len(rows)
        if requests.fields(f"{FLAG}.*|{_LISTS}"):
            needs = [frozenset[str]().union(*map(self._needs, own)) for own in rows]
        every_skill = frozenset[str]().union(*needs)
        held = [every_skill if skills & _EVERY_SKILL else skills for skills in self._held]
        self._report_unmatched(rows, needs, held)
        asks = [_in_words(skills) for skills in needs]
        if not every_skill and "drivers" not in requests:
            return None, asks
        size_limits.require_within(
            len(driver_rows) * len(needs), size_limits.MAX_TABLE_CELLS, "drivers × requests"
        )
        (need_of, needers), (kind_of, holders) = group(needs), group(held)
        suits = np.array([[needs[j] <= held[i] for j in needers] for i in holders], dtype=bool)
        allowed = suits.reshape(len(holders), len(needers))[np.ix_(kind_of[driver_rows], need_of)]
        drivers = _Drivers(self._fleet, driver_rows, driver_ids)
        for request, own in enumerate(rows if "drivers" in requests else ()):
            for row in own:
                if (names := requests.text(row, "drivers")).casefold() not in {*NO_LIMIT, "all"}:
                    allowed[:, request] &= drivers.named(requests, row)
                    asks[request] = " and ".join(filter(None, (asks[request], f"driver {names}")))
        return Rows.of(allowed), asks

    def _pass_over_goods(self, asked: dict[int, str], *, silent: bool) -> None:
        """A column such as "Chilled?" only describes the goods, if no vehicles are told apart."""
        requests, fleet = self._requests, self._fleet
        if not (silent and asked) or _tells_vehicles_apart(fleet):
            return
        said = {_family(w) for row in fleet.rows for cell in row.cells for w in words(cell)}
        said |= {_family(word) for title in fleet.sheet.header.cells for word in words(title)}
        for at in asked:
            title = requests.sheet.header.cells[at]
            if key(title) in _GOODS and not said & {"fridge", "freezer"} and at in requests.unknown:
                requests.unknown.remove(at)
                requests.notes.append(at)
                message = (
                    f"{quoted(title)} limits nothing: the drivers' sheet tells no vehicles apart; "
                    f"if only some can take such goods, add a column {quoted(_family(title))} there"
                )
                requests.sheet.warn(requests.sheet.header, message, at)

    def _of(self, table: Table, row: Row) -> frozenset[str]:
        skills: set[str] = set()
        for field in table.columns:
            if field.startswith(FLAG) and table.answer(row, field, default=False):
                skills.add(_spelling(field.removeprefix(FLAG)))
            elif field.startswith("skills") and table.says(row, field):
                skills |= _skills(table.text(row, field))
        return frozenset(skills)

    def _needs(self, row: Row) -> frozenset[str]:
        """A need that nobody holds under its own name is met by its like: chilled by a fridge."""
        needs = self._of(self._requests, row) - NO_LIMIT
        return frozenset(
            need if need in self._known else self._by_family.get(_family(need), need)
            for need in needs
        )

    def _report_unmatched(
        self, rows: list[list[Row]], needs: list[frozenset[str]], held: list[frozenset[str]]
    ) -> None:
        requests, fleet = self._requests, self._fleet
        asking, offering = (
            [field for field in table.columns if field.startswith((FLAG, "skills"))]
            for table in (requests, fleet)
        )
        if any(needs) and not offering:
            raise fleet.sheet.error(
                fleet.sheet.header,
                f'there is no column "skills", but {requests.sheet.name} has '
                f"{requests.title(asking[0])}; add what each driver holds",
            )
        if any(held) and not asking:
            title = fleet.title(offering[0])
            message = f'{title} limits nothing: the requests have no column "needs"'
            fleet.warn(fleet.sheet.header, offering[0], message)
        known = set[str]().union(*held)
        for own, skills in zip(rows, needs, strict=True):
            for skill in sorted(skills - known):
                if skill == _MARKED and not self._drivers_answer():
                    field = requests.fields(_LISTS)[0]
                    naming = option(requests.columns[field].title, "skill NAME")
                    raise requests.error(own[0], field, f"name the skill, as in {naming}")
                hint = "; part several skills with semicolons" if " " in skill else ""
                requests.sheet.warn(own[0], f"no driver has the skill {quoted(skill)}{hint}")
                known.add(skill)

    def _drivers_answer(self) -> bool:
        cells = [cell for field in self._fleet.fields(_LISTS) for cell in self._fleet.cells(field)]
        return bool(cells) and all(cell.casefold() in ANSWERS for cell in cells)


class _Drivers:
    """Finds drivers by id or by name. A row that stands for several vans names them all."""

    def __init__(self, fleet: Table, rows: list[int], ids: list[str]) -> None:
        self._rows, self._ids = np.array(rows), Labels(ids)
        self._of_rows = [Labels(fleet.ids()), Labels(map(fleet.name, fleet.rows))]

    def named(self, requests: Table, row: Row) -> Bools:
        names = requests.text(row, "drivers")
        named = self._find(names)
        for name in () if named.any() else filter(None, re.split(r" *[,;|\n] *", names)):
            if not (found := self._find(name)).any():
                passing = option("requests." + requests.columns["drivers"].title, NOTE)
                reason = f"the fleet has no driver {quoted(name)}; if any will do, add {passing}"
                raise requests.error(row, "drivers", reason)
            named |= found
        return named

    def _find(self, name: str) -> Bools:
        if (driver := self._ids.find(name)) is not None:
            return np.asarray(np.arange(len(self._rows)) == driver)
        found = (labels.find(name) for labels in self._of_rows)
        return np.asarray(self._rows == next((at for at in found if at is not None), -1))


def _yes_no_columns(table: Table) -> dict[int, str]:
    """The unknown columns that hold only yes or no, each with the skill in its title."""
    found = {}
    for at in table.unknown:
        name = " ".join(w for w in words(table.sheet.header.cells[at]) if w not in _FILLERS)
        answers = {cell.casefold() for cell in table.sheet.filled(at)} - NOTHING
        if name and answers <= ANSWERS.keys():
            found[at] = name
    return found


def _tells_vehicles_apart(fleet: Table) -> bool:
    """Whether the drivers differ in their kind of vehicle, or in a column not understood."""
    ids = fleet.columns[fleet.id_field].position if fleet.id_field else None
    kinds = (
        at
        for at, title in enumerate(fleet.sheet.header.cells)
        if at in fleet.unknown or (at != ids and _VEHICLE_KIND.fullmatch(key(title)))
    )
    return any(len({row.cells[at] for row in fleet.rows}) > 1 for at in kinds)


def _listed(table: Table) -> set[str]:
    cells = {cell for field in table.fields(_LISTS) for cell in table.cells(field)}
    flags = {field.removeprefix(FLAG) for field in table.columns if field.startswith(FLAG)}
    return flags.union(*map(_skills, cells))


def _claim(table: Table, skills: dict[int, str]) -> None:
    for at, skill in skills.items():
        column = Column(at, table.sheet.header.cells[at], "")
        if table.columns.setdefault(FLAG + skill, column) is column:
            table.unknown.remove(at)


def _skills(text: str) -> frozenset[str]:
    """A cell's skills. Under "Needs", 1 may be a skill's number, but "No" is never a skill."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if text in ANSWERS and text != "1":
        return frozenset([_MARKED] if ANSWERS[text] else [])
    return frozenset(filter(None, map(_spelling, re.split(r"[,;|/+\n]", text))))


def _spelling(skill: str) -> str:
    return re.sub(r"[-_\s]+", " ", skill).strip(" .")


def _family(skill: str) -> str:
    return _ALIKE.get(key(skill), key(skill))


def _in_words(skills: frozenset[str]) -> str:
    return f"the skill{'s' * (len(skills) > 1)} {', '.join(sorted(skills))}" if skills else ""
