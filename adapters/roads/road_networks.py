"""What `--roads` names: a map or a server for each kind of vehicle."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from fair_assign_plugin.adapters.roads import embedded_valhalla, valhalla_engine
from fair_assign_plugin.adapters.roads.osrm_engine import OsrmEngine, is_osrm
from fair_assign_plugin.adapters.roads.road_engine import RoadEngine
from fair_assign_plugin.adapters.roads.road_server import RoadServer
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.progress import Listener, Progress

Place: TypeAlias = str | os.PathLike[str]
Roads: TypeAlias = Place | Mapping[str, Place]

# Valhalla's costings, and the names that VROOM's users and dispatchers give those vehicles.
_COSTINGS = {
    "auto": ("", "car", "van", "driving", "driving-car"),
    "truck": ("lorry", "hgv", "driving-hgv"),
    "bicycle": ("bike", "cargo-bike", "e-bike", "cycling", "cycling-regular"),
    "pedestrian": ("foot", "walk", "walking", "foot-walking"),
    "motor_scooter": ("motor-scooter", "scooter", "moped"),
    "motorcycle": ("motorbike",),
    "bus": (),
    "taxi": (),
}
_COSTING_OF = {name: costing for costing, names in _COSTINGS.items() for name in (costing, *names)}
_PROFILE = r"[\w -]+="


@dataclass(frozen=True)
class RoadNetwork:
    """The roads that one kind of vehicle drives on. Holding one contacts nothing.

    Attributes
    ----------
    identity
        The map's content or the server's address, for the cache.
    vehicle
        Valhalla's costing, or the profile's own name if there is none for it.
    rivals
        Other kinds of vehicle that were sent to the same place.
    """

    place: Path | RoadServer = field(compare=False, repr=False)
    identity: str
    vehicle: str
    rivals: tuple[str, ...]

    def open(self, point: Floats, progress: Listener | None = None) -> RoadEngine:
        """Start the engine, or find out which the server is by asking about a point."""

        def report(fraction: float) -> None:
            if progress:
                progress(Progress(stage="tiles", fraction=fraction))

        if isinstance(self.place, Path):
            return embedded_valhalla.open_map(self.place, self.identity, self._costing(), report)
        if is_osrm(self.place, point):
            if self.rivals:
                raise self.place.error(
                    "is OSRM, which knows one kind of vehicle, but the fleet has "
                    f"{', '.join(sorted((self.vehicle, *self.rivals)))}; "
                    "name a server for each profile: --roads car=URL,bike=URL"
                )
            return OsrmEngine(self.place)
        if valhalla_engine.is_valhalla(self.place, point):
            return valhalla_engine.on_server(self.place, self._costing())
        raise self.place.error(
            "answers as neither OSRM nor Valhalla; give the URL that comes before "
            "/table or /sources_to_targets"
        )

    def _costing(self) -> str:
        if self.vehicle not in _COSTINGS:
            raise InputError(
                f"--roads: Valhalla has no vehicle called {quoted(self.vehicle)}; "
                "use the profile car, truck, bike, foot, scooter, motorcycle, bus or taxi"
            )
        return self.vehicle


def networks_by_profile(roads: Roads, profiles: Iterable[str]) -> dict[str, RoadNetwork]:
    """The network of each profile. Profiles that mean the same vehicle get equal ones."""
    named = _by_profile(roads)
    places = {profile: _place_for(profile, named, roads) for profile in profiles}
    opened = {place: _checked(place) for place in dict.fromkeys(places.values())}
    networks = {}
    for profile, place in places.items():
        vehicle = _vehicle(profile)
        # A place that is named for a profile is the user's word that it suits that vehicle.
        alike = {_vehicle(other) for other in places if places[other] == place and not named}
        networks[profile] = RoadNetwork(*opened[place], vehicle, tuple(sorted(alike - {vehicle})))
    return networks


def without_secrets(roads: str) -> str:
    """The text of `--roads` with no logins and no query strings, fit to be stored."""
    parts = re.split(f",(?={_PROFILE})", roads) if re.match(_PROFILE, roads) else [roads]
    return ",".join(
        re.sub(r"://[^/]*@", "://", part).partition("?")[0] if "://" in part else part
        for part in parts
    )


def _vehicle(profile: str) -> str:
    return _COSTING_OF.get(re.sub(r"[ _]", "-", profile.casefold()), profile)


def _by_profile(roads: Roads) -> dict[str, str]:
    """Empty where one place serves all."""
    if isinstance(roads, str) and re.match(_PROFILE, roads) and not Path(roads).is_file():
        pairs = (part.split("=", 1) for part in re.split(f",(?={_PROFILE})", roads))
        return {profile.strip(): place.strip() for profile, place in pairs}
    places = roads.values() if isinstance(roads, Mapping) else [roads]
    if not places or not all(isinstance(place, str | os.PathLike) for place in places):
        raise InputError("roads: expected a map file, a URL, or a dict of them by profile")
    if isinstance(roads, Mapping):
        return {str(profile): os.fspath(place) for profile, place in roads.items()}
    return {}


def _place_for(profile: str, named: Mapping[str, str], roads: Roads) -> str:
    if not named and not isinstance(roads, Mapping):
        return os.fspath(roads)
    alike = [name for name in named if _vehicle(name) == _vehicle(profile)]
    if not alike:
        raise InputError(
            f"--roads names no map or server for the profile {quoted(profile or 'car')}"
        )
    return named[profile if profile in named else alike[0]]


def _checked(place: str) -> tuple[Path | RoadServer, str]:
    """A map or a server, and its identity."""
    if "://" in place:
        server = RoadServer(place)
        return server, server.identity
    path = Path(place).expanduser()
    try:
        with path.open("rb") as file:
            if b"OSMHeader" not in file.read(64):
                raise InputError(f"{place}: it is not an OpenStreetMap extract in .osm.pbf format")
            file.seek(0)
            return path.absolute(), hashlib.file_digest(file, "sha256").hexdigest()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        # It may be a URL that lacks its scheme, and hold a password or a key.
        shown = quoted(place.rpartition("@")[2].partition("?")[0])
        raise InputError(
            f"--roads: cannot read {shown}: {getattr(error, 'strerror', error)}; "
            "expected an .osm.pbf file, or a URL that starts with http:// or https://"
        ) from None
