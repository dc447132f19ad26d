"""The built-in solids. Each gives the table that a job file has for it."""

from collections.abc import Iterable
from typing import TypeAlias

from ._tables import Table, plain

Vector: TypeAlias = Iterable[float]
Profile: TypeAlias = Iterable[Iterable[float]]


def _built_in(kind: str, **dimensions: object) -> Table:
    return {kind: plain(dimensions)}


def box(
    size: Vector | None = None, *, start: Vector | None = None, end: Vector | None = None, fillet: float | None = None
) -> Table:
    """A box of a `size` about the origin, or between the corners `start` and `end`. `fillet` rounds every edge."""
    return _built_in("box", size=size, **{"from": start}, to=end, fillet=fillet)


def sphere(radius: float) -> Table:
    """A ball about the origin."""
    return _built_in("sphere", radius=radius)


def capsule(radius: float, length: float) -> Table:
    """A rod with round ends along z, centred on the origin. The length is overall."""
    return _built_in("capsule", radius=radius, length=length)


def ellipsoid(radii: Vector) -> Table:
    """An ellipsoid about the origin, with these radii along x, y and z."""
    return _built_in("ellipsoid", radii=radii)


def torus(major: float, minor: float) -> Table:
    """A ring about z."""
    return _built_in("torus", major=major, minor=minor)


def cylinder(radius: float, height: float) -> Table:
    """A cylinder along z, centred on the origin."""
    return _built_in("cylinder", radius=radius, height=height)


def cone(bottom_radius: float, top_radius: float, height: float) -> Table:
    """A cone along z, centred on the origin. With a `top_radius` of 0 it has an apex."""
    return _built_in("cone", bottom_radius=bottom_radius, top_radius=top_radius, height=height)


def revolve(profile: Profile) -> Table:
    """A profile turned about z. Its corners are `(radius, z)`, and a third number is a fillet radius."""
    return _built_in("revolve", profile=profile)


def extrude(profile: Profile, height: float, holes: Iterable[Profile] | None = None) -> Table:
    """A prism along z, centred on z = 0. Corners are `(x, y)`, and a third number is a fillet radius."""
    return _built_in("extrude", profile=profile, height=height, holes=holes)


def flat_cutter(diameter: float, length: float) -> Table:
    """An end mill along +z, with its tip at the origin."""
    return _built_in("flat_cutter", diameter=diameter, length=length)


def ball_cutter(diameter: float, length: float) -> Table:
    """A ball mill along +z, with its tip at the origin."""
    return _built_in("ball_cutter", diameter=diameter, length=length)


def bull_cutter(diameter: float, corner_radius: float, length: float) -> Table:
    """An end mill with a rounded corner along +z, with its tip at the origin."""
    return _built_in("bull_cutter", diameter=diameter, corner_radius=corner_radius, length=length)


def v_cutter(diameter: float, degrees: float, length: float) -> Table:
    """A pointed cutter along +z, with its tip at the origin. `degrees` is the angle at the tip."""
    return _built_in("v_cutter", diameter=diameter, degrees=degrees, length=length)


def drill(diameter: float, length: float, degrees: float | None = None) -> Table:
    """A drill along +z, with its tip at the origin. The angle at the tip is 118°, or `degrees`."""
    return _built_in("drill", diameter=diameter, length=length, degrees=degrees)


def tapered_ball(tip_diameter: float, taper_degrees: float, diameter: float, length: float) -> Table:
    """A ball tip at the origin, whose sides lean by `taper_degrees` up to the shank's `diameter`."""
    return _built_in(
        "tapered_ball", tip_diameter=tip_diameter, taper_degrees=taper_degrees, diameter=diameter, length=length
    )
