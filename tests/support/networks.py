"""Generated PyPSA networks, with lines, storage and capacity expansion."""

import numpy as np
import pandas as pd
import pypsa


def network(buses, hours, seed=0):
    rng = np.random.default_rng(seed)
    n = pypsa.Network(snapshots=range(hours))
    n.snapshot_weightings["objective"] = 8760 / hours
    names = pd.Index([f"bus{k}" for k in range(buses)])
    day = np.sin(np.arange(hours) * 2 * np.pi / 24)[:, None]

    def series(values, suffix):
        return pd.DataFrame(values, n.snapshots, names + suffix)

    def around(cost):
        return cost * rng.uniform(0.8, 1.2, buses)

    n.add("Carrier", "AC")
    n.add("Bus", names, carrier="AC")
    n.add(
        "Load",
        names + " load",
        bus=names,
        p_set=series(100 + 20 * day + rng.uniform(0, 30, (hours, buses)), " load"),
    )
    n.add(
        "Line",
        names + " line",
        bus0=names,
        bus1=np.roll(names, 1),
        x=around(0.1),
        r=0.01,
        s_nom_extendable=True,
        capital_cost=around(4000),
    )
    n.add(
        "Generator",
        names + " gas",
        bus=names,
        p_nom_extendable=True,
        capital_cost=around(50_000),
        marginal_cost=around(90),
    )
    for suffix, cost, shares in (
        (" solar", 40_000, np.maximum(day, 0) * rng.uniform(0.5, 1, (hours, buses))),
        (" wind", 110_000, rng.beta(2, 4, (hours, buses))),
    ):
        n.add(
            "Generator",
            names + suffix,
            bus=names,
            p_nom_extendable=True,
            capital_cost=around(cost),
            marginal_cost=around(0.1),
            p_max_pu=series(shares, suffix),
        )
    n.add(
        "StorageUnit",
        names + " battery",
        bus=names,
        p_nom_extendable=True,
        capital_cost=around(45_000),
        marginal_cost=around(1),
        max_hours=4,
        efficiency_store=0.95,
        efficiency_dispatch=0.95,
        cyclic_state_of_charge=True,
    )
    return n


def with_committable_units(units, hours, seed=0):
    rng = np.random.default_rng(seed)
    n = pypsa.Network(snapshots=range(hours))
    sizes, day = rng.integers(50, 300, units), np.sin(np.arange(hours) * 2 * np.pi / 24)
    n.add("Carrier", "AC")
    n.add("Bus", ["north", "south"], carrier="AC")
    n.add("Line", "link", bus0="north", bus1="south", x=0.1, r=0.01, s_nom=sizes.sum() / 2)
    n.add(
        "Load",
        "homes",
        bus="south",
        p_set=pd.Series(sizes.sum() * (0.45 + 0.25 * day), n.snapshots),
    )
    n.add(
        "Generator",
        [f"plant{k}" for k in range(units)],
        bus=["north" if k % 2 else "south" for k in range(units)],
        committable=True,
        p_nom=sizes,
        p_min_pu=0.4,
        marginal_cost=70 - sizes / 8 + rng.uniform(0, 5, units),
        stand_by_cost=4 * sizes,
        start_up_cost=20 * sizes,
        min_up_time=sizes // 60,
        min_down_time=sizes // 100,
    )
    return n


def short_of_power(bus="town"):
    """At 08:00 the load is 8 MW more than the line and the local plant can bring."""
    n = pypsa.Network(name="Winter week")
    n.set_snapshots(pd.date_range("2030-01-01 06:00", periods=4, freq="h"))
    n.add("Carrier", "AC")
    n.add("Bus", ["coast", bus], carrier="AC")
    n.add("Line", "link", bus0="coast", bus1=bus, x=0.1, r=0.01, s_nom=50)
    n.add("Generator", "wind", bus="coast", p_nom=200, marginal_cost=1)
    n.add("Generator", "gas", bus=bus, p_nom=40, marginal_cost=60)
    n.add("Load", "homes", bus=bus, p_set=pd.Series([60, 80, 98, 70], n.snapshots))
    return n
