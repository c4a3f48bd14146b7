"""Describes what programs can rely on, as one fact on each line. A later release may only add facts.

python -m tests.compatibility.interface CHECKOUT > tests/compatibility/releases/VERSION.txt
"""

import ast
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from tests.support.daemon import Daemon

# Only the library allocates these, so they may gain fields at their end. The rest keep their size.
GROWING_STRUCTS = {
    "saddle_model",
    "saddle_result",
    "saddle_layout",
    "saddle_option_info",
}


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def library_facts(build):
    """From the debugging information, as libabigail reads it."""
    corpus = ElementTree.fromstring(output_of("abidw", build / "libsaddle.so"))
    types = {node.get("id"): node for node in corpus.iter() if node.get("id")}

    def spell(node):
        if node.get("is-variadic"):
            return "..."
        kind = types[node.get("type-id")]
        if kind.tag == "function-type":
            return signature(kind)
        if kind.tag == "pointer-type-def":
            return f"{spell(kind)}*"
        if kind.tag == "array-type-def":
            return f"{spell(kind)}[{kind.find('subrange').get('length')}]"
        return spell(kind) if kind.tag == "qualified-type-def" else kind.get("name")

    def signature(node):
        return f"({', '.join(map(spell, node.findall('parameter')))}) {spell(node.find('return'))}"

    yield f"library {corpus.get('soname')}"
    exported = {symbol.get("name") for symbol in corpus.iter("elf-symbol")}
    yield from (f"symbol {name}" for name in exported)
    # That function fills an array of the program's, which fixes the size of a trace point.
    growing = set(GROWING_STRUCTS)
    if "saddle_solver_advance_for" not in exported:
        growing.add("saddle_progress")
    for node in corpus.iter():
        name = node.get("name", "")
        if node.tag == "function-decl" and name in exported:
            yield f"function {name}{signature(node)}"
        if not node.get("filepath", "").endswith("saddle.h"):
            continue
        for each in node.findall("enumerator"):
            yield f"enumerator {each.get('name')} = {each.get('value')}"
        for member in node.findall("data-member"):
            field, offset = member.find("var-decl"), int(member.get("layout-offset-in-bits")) // 8
            yield f"field {name}.{field.get('name')} at {offset}: {spell(field)}"
        if node.find("data-member") is not None and name not in growing:
            yield f"struct {name} of {int(node.get('size-in-bits')) // 8} bytes"


def header_facts(checkout):
    header = (checkout / "solver/saddle.h").read_text()
    for name, value in re.findall(r"^#define (SADDLE_\w+) ([^\"\n]+)$", header, re.M):
        yield f"macro {name} = {value}"


def protobuf_facts(checkout):
    schema = re.sub("//.*", "", (checkout / "proto/saddle.proto").read_text())
    scopes = []
    for statement in re.findall(r"[^{};]*[{};]", schema):
        words = statement[:-1].split()
        if statement.endswith("{"):
            scopes.append(words[1])
        elif statement.endswith("}"):
            scopes.pop()
        elif scopes:
            yield f"protobuf {'.'.join(scopes)}: {' '.join(words)}"


def route_facts(build):
    with (
        tempfile.TemporaryDirectory() as scratch,
        Daemon(scratch, program=build / "saddled") as daemon,
    ):
        paths = daemon.call("GET", "/v1/openapi.json")["paths"]
    for path, operations in paths.items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield from (f"{route} gives {status}" for status in operation["responses"])
            for parameter in operation.get("parameters", []):
                schema = parameter["schema"]
                for value in schema.get("enum") or [schema.get("type")]:
                    yield f"{route} takes {parameter['name']}: {value}"


def flag_facts(build):
    """The solver's options are among the flags of `saddle solve`."""
    listing = output_of(build / "saddle", "--help").split("Commands:")[1].split("\n\n")[0]
    commands = [("saddle", name) for name in re.findall(r"^  (\w+)", listing, re.M)]
    for program, *words in [*commands, ("saddled",)]:
        text = output_of(build / program, *words, "--help").split("Flags:")[1]
        pattern = r"^ +((?:-\w, )?--[\w-]+)(?: (\S+))?\s{2,}.*?(?:\((\S+)\))?$"
        for flag, values, default in re.findall(pattern, text, re.M):
            start = " ".join(["flag", program, *words, flag])
            yield from (f"{start} {value}".strip() for value in values.split("|"))
            yield from [f"{start} defaults to {default}"] if default else []


def python_facts(checkout):
    def visit(node, scope):
        if isinstance(node, ast.AnnAssign):
            yield f"python {scope}.{node.target.id}"
        if not isinstance(node, ast.ClassDef | ast.FunctionDef) or re.match("_[a-z]", node.name):
            return
        name = f"{scope}.{node.name}"
        yield f"python {name}"
        if isinstance(node, ast.FunctionDef):
            yield from (
                f"python {name} argument {k}: {a.arg}" for k, a in enumerate(node.args.args)
            )
            yield from (f"python {name} keyword {a.arg}" for a in node.args.kwonlyargs)
        else:
            yield from (fact for child in node.body for fact in visit(child, name))

    package = checkout / "client/python/saddle"
    exported = re.findall(r'"(\w+)"', (package / "__init__.py").read_text().split("__all__")[1])
    for path in package.glob("*.py"):
        is_private = path.stem.startswith("_")
        for node in ast.parse(path.read_text()).body:
            if getattr(node, "name", "") in (exported if is_private else ["Saddle"]):
                yield from visit(node, "saddle" if is_private else f"saddle.{path.stem}")


def facts_of(checkout, build):
    return {
        *library_facts(build),
        *header_facts(checkout),
        *protobuf_facts(checkout),
        *route_facts(build),
        *flag_facts(build),
        *python_facts(checkout),
    }


if __name__ == "__main__":
    root = Path(sys.argv[1]).resolve()
    print("\n".join(sorted(facts_of(root, root / "build"))))
