"""Compare two records of the public surface. Whatever would stop a program written for the older one is a break."""

_BY_POSITION = ("positional_only", "positional_or_keyword")
_GATHERING = ("var_positional", "var_keyword")
_WIDER_COUNTS = {None: ("?",), "+": ("*",)}


def _of_parameters(old, new):
    today = {name: (kind, default) for name, kind, *default in new}
    places = [name for name, kind, *_ in new if kind in _BY_POSITION]
    for place, (name, kind, *default) in enumerate(old):
        if kind in _GATHERING:
            if not any(kind == other for other, _ in today.values()):
                yield f"no longer takes {kind} arguments"
            continue
        if name not in today:
            yield f"parameter {name} is gone"
            continue
        kind_now, default_now = today[name]
        if kind_now not in (kind, "positional_or_keyword"):
            yield f"parameter {name} is now {kind_now}"
        elif kind in _BY_POSITION and places.index(name) != place:
            yield f"parameter {name} has moved"
        if default and not default_now:
            yield f"parameter {name} is now required"
        elif default not in ([], ["..."], default_now):
            yield f"parameter {name} has the default {default_now[0]}, not {default[0]}"
    known = {name for name, *_ in old}
    for name, (kind, default) in today.items():
        if name not in known and kind not in _GATHERING and not default:
            yield f"new parameter {name} is required"


def _of_sort(old, new):
    """A value of None shows no sort."""
    if old and new and old != new:
        yield f"is now {new}, not {old}"


def _of_keys(old, new):
    for key, sort in old.items():
        faults = _of_sort(sort, new[key]) if key in new else ["is gone"]
        yield from (f"key {key} {fault}" for fault in faults)


def _of_argument(old, new):
    if new["count"] not in (old["count"], *_WIDER_COUNTS.get(old["count"], ())):
        yield "takes another number of values"
    if old["repeats"] and not new["repeats"]:
        yield "no longer repeats"
    if new["required"] and not old["required"]:
        yield "is now required"
    if not old["required"] and new["default"] != old["default"]:
        yield f"has the default {new['default']}, not {old['default']}"
    if new["choices"] is not None:
        lost = ["any other value"] if old["choices"] is None else sorted({*old["choices"]} - {*new["choices"]})
        yield from (f"no longer takes {choice}" for choice in lost)


def _of_command(old, new):
    for place, argument in enumerate(old["positionals"]):
        faults = _of_argument(argument, new["positionals"][place]) if new["positionals"][place:] else ["is gone"]
        yield from (f"argument {place + 1} {fault}" for fault in faults)
    if any(argument["required"] for argument in new["positionals"][len(old["positionals"]) :]):
        yield "a new argument is required"
    yield from (f"{flag} is now required" for flag in new["required_flags"] if flag not in old["required_flags"])


def _of_fact(old, new):
    if new["kind"] != old["kind"]:
        yield f"is now {new['kind']}, not {old['kind']}"
        return
    if "parameters" in old:
        yield from _of_parameters(old["parameters"], new["parameters"])
    if old["kind"] == "flag":
        yield from _of_argument(old, new)
    if old["kind"] == "command":
        yield from _of_command(old, new)
    yield from _of_sort(old.get("sort"), new.get("sort"))
    yield from _of_keys(old.get("keys", {}), new.get("keys", {}))
    yield from (f"is no longer a {base}" for base in old.get("bases", ()) if base not in new["bases"])
    for exact in ("fields", "exit_code"):  # One more field would stop a program that unpacks the tuple.
        if old.get(exact) != new.get(exact):
            yield f"has the {exact} {new.get(exact)}, not {old.get(exact)}"


def breaks(old, new):
    found = []
    for path, fact in old.items():
        faults = _of_fact(fact, new[path]) if path in new else ["is gone"]
        found += [f"{path}: {fault}" for fault in faults]
    return found
