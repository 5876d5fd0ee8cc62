"""Writes small problems with other programs, and records each program's own optimum.

Run it in this folder, with highspy, pulp, pyomo, pyscipopt and mip installed and glpsol on the
path. Integer variables are relaxed for the optimum, as Vericone relaxes them.
"""

import math
import re
import subprocess
import tempfile
from pathlib import Path

import highspy
import mip
import pulp
import pyomo.environ as pyo
import pyscipopt

INF = math.inf
# name, lower, upper, cost, integer
COLUMNS = [
    ("plain", 0, INF, 1.5, False),
    ("loose", -INF, INF, -0.25, False),
    ("below", -INF, -1, 2, False),
    ("boxed", -2, 7.5, -3, False),
    ("fixed", 4, 4, 0.1, False),
    ("count", 0, INF, 1, True),
    ("shift", -3, INF, -1, True),
    ("flag", 0, 1, 5, True),
    ("unused", 0, INF, 0, False),
]
# name, lower, upper, coefficients
ROWS = [
    ("cap", -INF, 40.5, [1.1, 0, -1, 2, 0, 3, 0, 4, 0]),
    ("need", -7, INF, [0, 1, 1, 0, 1e-2, 0, 0, 0, 0]),
    ("tie", 2, 2, [1, -1, 0, 0, 0, 0, 1, 0, 0]),
    ("band", 1, 6, [1, 0, 0, 1, 0, -0.5, 0, 0, 0]),
]
CONSTANT = 10
answers: list[str] = []


def record(names: str, value: float, reading: str = "") -> None:
    answers.extend(f"{name},{value:.10g},{reading}\n" for name in names.split())


def finite(end: float) -> float | None:
    return end if math.isfinite(end) else None


def with_highs() -> None:
    h = highspy.Highs()
    h.silent()
    xs = [h.addVariable(low, up, cost, name=name) for name, low, up, cost, _ in COLUMNS]
    for name, low, up, row in ROWS:
        h.addConstr(low <= sum(a * x for a, x in zip(row, xs, strict=True) if a) <= up, name=name)
    h.changeObjectiveOffset(CONSTANT)
    h.changeObjectiveSense(highspy.ObjSense.kMaximize)
    h.run()
    record("highs.mps highs.lp", h.getObjectiveValue())
    for x, column in zip(xs, COLUMNS, strict=True):
        if column[4]:
            h.changeColIntegrality(x.index, highspy.HighsVarType.kInteger)
    h.writeModel("highs.mps")
    h.writeModel("highs.lp")


def with_glpk() -> None:
    def relation(low: float, up: float) -> str:
        ends = [f">= {low}"] * (low > -INF) + [f"<= {up}"] * (up < INF)
        return ", ".join(ends)

    def total(row: list[float]) -> str:
        return " + ".join(f"({a}) * {c[0]}" for a, c in zip(row, COLUMNS, strict=True))

    lines = [f"var {c[0]} {'integer' * c[4]} {relation(c[1], c[2])};" for c in COLUMNS]
    lines.append(f"maximize gain: {total([c[3] for c in COLUMNS])} + {CONSTANT};")
    for name, low, up, row in ROWS:
        left = f"{low} <= " * (low > -INF and up < INF)
        right = f"<= {up}" if up < INF else f">= {low}"
        lines.append(f"s.t. {name}: {left}{total(row)} {right};")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "m.mod").write_text("\n".join([*lines, "end;\n"]))
        outputs = "--wmps glpk-fixed.mps --wfreemps glpk.mps --wlp glpk.lp -o"
        command = f"glpsol -m {folder}/m.mod --nomip {outputs} {folder}/out"
        subprocess.run(command.split(), check=True, capture_output=True)
        value = float(re.findall(r"gain = (\S+)", Path(folder, "out").read_text())[0])
    # GLPK leaves the constant out of these files, and the sense out of MPS.
    record("glpk-fixed.mps glpk.mps", value - CONSTANT, "maximise")
    record("glpk.lp", value - CONSTANT)


def with_pulp() -> None:
    p = pulp.LpProblem("plan", pulp.LpMaximize)
    make = getattr(p, "add_variable", pulp.LpVariable)
    xs = [
        make(name, finite(low), finite(up), "Integer" if integer else "Continuous")
        for name, low, up, _, integer in COLUMNS
    ]
    p += pulp.lpSum(c[3] * x for c, x in zip(COLUMNS, xs, strict=True))
    for name, low, up, row in ROWS:
        total = pulp.lpSum(a * x for a, x in zip(row, xs, strict=True) if a)
        if low > -INF:
            p += total >= low, name + "_low"
        if up < INF:
            p += total <= up, name + "_up"
    p.writeMPS("pulp.mps")
    p.writeLP("pulp.lp")
    p.solve(pulp.HiGHS(mip=False, msg=False))
    record("pulp.mps pulp.lp", pulp.value(p.objective))


def with_pyomo() -> None:
    def write(model: pyo.ConcreteModel, names: str) -> None:
        for name in names.split():
            model.write(name, io_options={"symbolic_solver_labels": True})

    m = pyo.ConcreteModel()
    for name, low, up, _, integer in COLUMNS:
        domain = pyo.Integers if integer else pyo.Reals
        m.add_component(name, pyo.Var(bounds=(finite(low), finite(up)), domain=domain))
    xs = [m.component(c[0]) for c in COLUMNS]
    gain = sum(c[3] * x for c, x in zip(COLUMNS, xs, strict=True) if c[3]) + CONSTANT
    m.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
    for name, low, up, row in ROWS:
        total = sum(a * x for a, x in zip(row, xs, strict=True) if a)
        m.add_component(name, pyo.Constraint(expr=(finite(low), total, finite(up))))
    write(m, "pyomo.mps pyomo.lp")
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(m)
    pyo.SolverFactory("glpk").solve(m)
    record("pyomo.mps pyomo.lp", pyo.value(m.gain))

    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.t, m.u, m.v = (pyo.Var(bounds=(0, None)) for _ in range(3))
    m.cost = pyo.Objective(expr=m.t + m.u + m.v)
    m.near = pyo.Constraint(expr=(m.x - 3) ** 2 + 2 * (m.x + m.y - 4) ** 2 <= m.t**2)
    m.turned = pyo.Constraint(expr=3 * m.u * m.v >= m.x**2 + m.y**2 + 1)
    write(m, "pyomo-cones.mps pyomo-cones.lp")


def with_scip() -> None:
    for relaxed in (False, True):
        m = pyscipopt.Model()
        m.hideOutput()
        xs = [
            m.addVar(name, "I" if integer and not relaxed else "C", finite(low), finite(up), cost)
            for name, low, up, cost, integer in COLUMNS
        ]
        for name, low, up, row in ROWS:
            total = pyscipopt.quicksum(a * x for a, x in zip(row, xs, strict=True) if a)
            m.addCons(pyscipopt.ExprCons(total, finite(low), finite(up)), name)
        m.addObjoffset(CONSTANT)
        m.setMaximize()
        for name in [] if relaxed else ["scip.mps", "scip.lp"]:
            m.writeProblem(name, verbose=False)
    m.optimize()
    record("scip.mps scip.lp", m.getObjVal())

    m = pyscipopt.Model()
    m.hideOutput()
    x, y = m.addVar("x", lb=None), m.addVar("y", lb=None)
    t, u, v = (m.addVar(name, obj=1) for name in "tuv")
    m.addCons((x - 3) ** 2 + 2 * (x + y - 4) ** 2 <= t * t, "near")
    m.addCons(3 * u * v >= x * x + y * y + 1, "turned")
    for name in ("scip-cones.mps", "scip-cones.lp"):
        m.writeProblem(name, verbose=False)
    m.setParams({"limits/gap": 1e-6, "numerics/feastol": 1e-9, "limits/time": 20})
    m.optimize()
    record("scip-cones.mps scip-cones.lp pyomo-cones.mps pyomo-cones.lp", m.getObjVal())


def with_python_mip() -> None:
    m = mip.Model(solver_name="CBC")
    m.verbose = 0
    xs = [
        m.add_var(name, low, up, -cost, "I" if integer else "C")
        for name, low, up, cost, integer in COLUMNS
    ]
    for name, low, up, row in ROWS:
        total = mip.xsum(a * x for a, x in zip(row, xs, strict=True) if a)
        if low > -INF:
            m.add_constr(total >= low, name + "_low")
        if up < INF:
            m.add_constr(total <= up, name + "_up")
    m.write("mip.lp")
    m.write("mip.mps")
    m.optimize(relax=True)
    record(" ".join(sorted(p.name for p in Path().glob("mip.*"))), m.objective_value)


for program in (with_highs, with_glpk, with_pulp, with_pyomo, with_scip, with_python_mip):
    program()
Path("answers.csv").write_text("".join(answers))
