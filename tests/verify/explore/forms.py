"""Ways to remember one small number. Each is source code that defines `load()`, which first gives 0, and `store(n)`."""

from textwrap import dedent, indent


def form(setup, load, store):
    return f"{dedent(setup)}\ndef load():\n    return {load}\ndef store(n):\n{indent(dedent(store), '    ')}\n"


def attribute(setup, place="m.n"):
    return form(setup, place, f"{place} = n")


def rotated(setup, first, turn):
    """The number is the first item of something that only ever changes its order."""
    return form(setup, first, f"while load() != n:\n    {turn}")


NUMPY = "import numpy as np\n"
COLLECTIONS = "import collections\n"
GRAPH = "import networkx as nx\nm = nx.path_graph(3)\n"

KNOWN = {
    "global": form("m = 0", "m", "global m\nm = n"),
    "global that is made later": form("", "globals().get('m', 0)", "globals()['m'] = n"),
    "list": attribute("m = [0]", "m[0]"),
    "length of a list": form("m = []", "len(m)", "m[:] = [None] * n"),
    "new list each time": form("m = [[0]]", "m[0][0]", "m[0] = [n]"),
    "list in a tuple": attribute("m = (1, [0])", "m[1][0]"),
    "list that holds itself": attribute("m = [0]\nm.append(m)", "m[1][1][0]"),
    "two names for a list": form("a = [0]\nb = {'same': a}", "a[0]", "b['same'][0] = n"),
    "which lists are one": form(
        "m = [[], [], [], []]\nm[0] = m[1]",
        "next(i for i in range(3) if m[i + 1] is m[0])",
        "m[0] = m[n + 1]",
    ),
    "order of a dict": rotated("m = dict.fromkeys(range(3))", "next(iter(m))", "m.setdefault(k := load(), m.pop(k))"),
    "view of a dict": form("m = {'n': 0}\nv = m.values()", "max(v)", "m['n'] = n"),
    "proxy of a dict": form("import types\nm = {'n': 0}\nv = types.MappingProxyType(m)", "v['n']", "m['n'] = n"),
    "set": form("m = set()", "len(m)", "m.clear()\nm.update('abc'[:n])"),
    "set of objects": form(
        "import dataclasses\nKey = dataclasses.make_dataclass('Key', ['n'], frozen=True)\nm = set()",
        "len(m)",
        "m.clear()\nm.update(Key(8 * i) for i in range(n))",
    ),
    "type of a number": form("m = [1]", "[int, float, bool].index(type(m[0]))", "m[0] = (1, 1.0, True)[n]"),
    "sign of a zero": form(
        "m = [0.0]", "['0.0', '-0.0', 'nan'].index(str(m[0]))", "m[0] = (0.0, -0.0, float('nan'))[n]"
    ),
    "fraction": form("from fractions import Fraction\nm = [Fraction(0)]", "int(m[0] * 3)", "m[0] = Fraction(n, 3)"),
    "bytearray": attribute("m = bytearray(1)", "m[0]"),
    "array": attribute("import array\nm = array.array('i', [0])", "m[0]"),
    "heap": form("import heapq\nm = [0]", "m[0]", "heapq.heapreplace(m, n)"),
    "deque": rotated(COLLECTIONS + "m = collections.deque(range(3))", "m[0]", "m.rotate()"),
    "bounded deque": form(COLLECTIONS + "m = collections.deque([0], maxlen=1)", "m[0]", "m.append(n)"),
    "OrderedDict": rotated(
        COLLECTIONS + "m = collections.OrderedDict.fromkeys(range(3))", "next(iter(m))", "m.move_to_end(load())"
    ),
    "defaultdict": attribute(COLLECTIONS + "m = collections.defaultdict(lambda: [0])", "m['a'][0]"),
    "Counter": attribute(COLLECTIONS + "m = collections.Counter()", "m['a']"),
    "ChainMap": form(COLLECTIONS + "d = {'n': 0}\nm = collections.ChainMap({}, d)", "m['n']", "d['n'] = n"),
    "UserDict": attribute(COLLECTIONS + "m = collections.UserDict(n=0)", "m['n']"),
    "namedtuple": form(COLLECTIONS + "m = collections.namedtuple('M', 'n')(0)", "m.n", "global m\nm = m._replace(n=n)"),
    "NamedTuple": attribute("import typing\nclass M(typing.NamedTuple):\n    n: list\nm = M([0])", "m.n[0]"),
    "SimpleNamespace": attribute("import types\nm = types.SimpleNamespace(n=0)"),
    "dataclass": attribute(
        "from dataclasses import *\n@dataclass\nclass M:\n    n: int = field(default_factory=int)\nm = M()"
    ),
    "dataclass with slots": attribute(
        "from dataclasses import *\n@dataclass(slots=True)\nclass M:\n    n: int\nm = M(0)"
    ),
    "frozen dataclass": form(
        "from dataclasses import *\n@dataclass(frozen=True)\nclass M:\n    n: int\nm = M(0)",
        "m.n",
        "global m\nm = replace(m, n=n)",
    ),
    "slot that may be empty": form(
        "class M:\n    __slots__ = ('n',)\nm = M()", "getattr(m, 'n', 0)", "m.n = n\nif not n:\n    del m.n"
    ),
    "hidden from pickle": attribute("class M:\n    n = 0\n    def __getstate__(self):\n        return {}\nm = M()"),
    "subclass of list": attribute("class M(list):\n    n = 0\nm = M()"),
    "subclass of dict": attribute(
        "class M(dict):\n    __getattr__ = dict.get\n    __setattr__ = dict.__setitem__\nm = M(n=0)"
    ),
    "shared __dict__": form(
        "class M:\n    shared = {'n': 0}\n    def __init__(self):\n        self.__dict__ = self.shared",
        "M().n",
        "M().n = n",
    ),
    "class of an object": form(
        "class A:\n    n = 0\nclass B(A):\n    n = 1\nclass C(A):\n    n = 2\nm = A()",
        "m.n",
        "m.__class__ = (A, B, C)[n]",
    ),
    "enum": form("import enum\nM = enum.Enum('M', 'a b c', start=0)\nm = [M.a]", "m[0].value", "m[0] = M(n)"),
    "IntEnum": form("import enum\nclass M(enum.IntEnum):\n    a, b, c = range(3)\nm = [M.a]", "m[0]", "m[0] = M(n)"),
    "class attribute": attribute("class m:\n    n = 0"),
    "attribute of a base": form("import abc\nclass A(abc.ABC):\n    n = 0\nclass B(A):\n    pass", "B().n", "A.n = n"),
    "singleton": attribute(
        """
        class Single(type):
            made = {}
            def __call__(cls):
                return cls.made.setdefault(cls, super().__call__())
        class M(metaclass=Single):
            n = 0
        """,
        "M().n",
    ),
    "descriptor": attribute(
        """
        class Field:
            value = 0
            def __get__(self, instance, owner):
                return self.value
            def __set__(self, instance, value):
                self.value = value
        class M:
            n = Field()
        """,
        "M().n",
    ),
    "cached_property": attribute(
        "import functools\nclass M:\n    @functools.cached_property\n    def box(self):\n        return [0]\nm = M()",
        "m.box[0]",
    ),
    "attribute of a function": attribute("def m():\n    pass\nm.n = 0"),
    "default argument": attribute("def m(box=[0]):\n    return box", "m()[0]"),
    "closure": """
def both(m=0):
    def store(n):
        nonlocal m
        m = n
    return lambda: m, store
load, store = both()
""",
    "new closure each time": form("m = [lambda: 0]", "m[0]()", "m[0] = lambda: n"),
    "bound methods": form("m = {'n': 0}\nget, put = m.get, m.__setitem__\ndel m", "get('n')", "put('n', n)"),
    "partial": form("import functools\nm = functools.partial(dict, n=0)", "m()['n']", "m.keywords['n'] = n"),
    "another module": attribute("import notes", "notes.n"),
    "module that is imported late": "def load():\n    import notes\n    return notes.n\ndef store(n):\n"
    "    from notes import keep\n    keep(n)\n",
    "NumPy array": attribute(NUMPY + "m = np.zeros((2, 2), int)", "m[1, 0]"),
    "NumPy scalar": form(NUMPY + "m = [np.int8(0)]", "m[0]", "m[0] = np.int8(n)"),
    "NumPy view": form(NUMPY + "m = np.zeros((2, 3), int)\nv = m.T[::-1, 1]", "m[1, 2]", "v[0] = n"),
    "two views, and no base": form(NUMPY + "a, b = (lambda m: (m[:2], m[1:]))(np.zeros(3, int))", "a[1]", "b[0] = n"),
    "which view": form(
        NUMPY + "m = np.zeros(3)\nv = [m[0:1]]",
        "[np.shares_memory(v[0], m[i : i + 1]) for i in range(3)].index(True)",
        "v[0] = m[n : n + 1]",
    ),
    "array of objects": attribute(NUMPY + "m = np.array([[0], None], object)", "m[0][0]"),
    "array of records": attribute(NUMPY + "m = np.zeros(2, [('n', int), ('x', float)])", "m['n'][1]"),
    "graph's node": attribute(GRAPH + "m.nodes[1]['n'] = 0", "m.nodes[1]['n']"),
    "graph's edge, from either end": form(GRAPH + "m[0][1]['n'] = 0", "m.edges[1, 0]['n']", "m[0][1]['n'] = n"),
    "graph's shape": form(
        GRAPH, "m.degree[0] - 1", "m.remove_nodes_from([7, 8])\nm.add_edges_from([(0, 7), (0, 8)][:n])"
    ),
    "empty range": form("m = [range(0, 0)]", "m[0].start", "m[0] = range(n, n)"),
    "argparse": attribute("import argparse\nm = argparse.Namespace(n=0)"),
    "beside a pure cache": form(
        "import functools\n@functools.lru_cache\ndef same(n):\n    return [n]\nm = [0]", "same(m[0])[0]", "m[0] = n"
    ),
    "beside a logger": form(
        "import logging, sys\nlog = logging.getLogger('mine')\nm = [0]",
        "min(m[0], sys.maxsize)",
        "log.debug(n)\nm[0] = n",
    ),
    "beside a generator that is never drawn from": attribute(
        "import random, types\nm = types.SimpleNamespace(n=0, rng=random.Random(1))"
    ),
    "beside a method that is never called": attribute(
        "import os, time\nclass M:\n    n = 0\n"
        "    def save(self):\n        import pickle\n        open(os.devnull, time.ctime())\nm = M()"
    ),
}

# With a part of the reason.
UNKNOWN = {
    "generator": (
        form(
            "def g(n=0):\n    while True:\n        sent = yield n\n"
            "        n = n if sent is None else sent\nm = g()\nnext(m)",
            "next(m)",
            "m.send(n)",
        ),
        "m, an object of the class generator",
    ),
    "iterator": (
        rotated("import itertools\nm = [0, itertools.cycle([1, 2, 0])]", "m[0]", "m[0] = next(m[1])"),
        "itertools.cycle in `m`, which cannot be compared: keep a list and an index",
    ),
    "queue": (form("import queue\nm = queue.Queue()\nm.put(0)", "m.queue[0]", "m.get()\nm.put(n)"), "lock in `mutex`"),
    "thread-local": (attribute("import threading\nm = threading.local()\nm.n = 0"), "thread._local"),
    "context variable": (
        form("import contextvars\nm = contextvars.ContextVar('m')", "m.get(0)", "m.set(n)"),
        "ContextVar",
    ),
    "environment": (
        form("import os", "int(os.environ.get('TURN', 0))", "os.environ['TURN'] = str(n)"),
        "the module os",
    ),
    "file": (form("open('m', 'w').close()", "len(open('m').read())", "open('m', 'w').write(n * 'x')"), "uses open"),
    "text buffer": (form("import io\nm = [io.StringIO('abc')]", "m[0].tell()", "m[0].seek(n)"), "StringIO"),
    "weak dictionary": (
        attribute("import weakref\nm = [weakref.WeakKeyDictionary({int: 0})]", "m[0][int]"),
        "WeakKeyDictionary",
    ),
    "memoryview": (form("b = bytearray(1)\nm = [memoryview(b)]", "b[0]", "m[0][0] = n"), "memoryview"),
    "array on a buffer": (
        form(NUMPY + "b = bytearray(1)\nm = np.frombuffer(b, np.uint8)", "b[0]", "m[0] = n"),
        "an array",
    ),
    "result of a cache": (
        attribute("import functools\n@functools.cache\ndef m():\n    return [0]", "m()[0]"),
        "cached function m",
    ),
    "cache of a global": (
        form(
            "import functools\nm = 0\n@functools.lru_cache\ndef read():\n    return m",
            "read()",
            "global m\nm = n\nread.cache_clear()",
        ),
        "cached function read",
    ),
    "attribute of a library": (attribute("import cmath\ncmath.n = 0", "cmath.n"), "`n` on the module cmath"),
    "subclasses": (
        form("class A:\n    pass\nclass B(A):\n    n = 0", "A.__subclasses__()[0].n", "A.__subclasses__()[0].n = n"),
        "__subclasses__",
    ),
    "attribute of a cached function": (
        attribute("import functools\n@functools.cache\ndef m():\n    pass\nm.n = 0"),
        "`n` on",
    ),
    "attribute of a generator": (attribute("import random\nm = random.Random(1)\nm.n = 0"), "`n` on"),
    "annotations": (attribute("def m(n: 0):\n    pass", "m.__annotations__['n']"), "uses __annotations__"),
    "size of a cache": (
        form(
            "import functools\n@functools.cache\ndef m(i):\n    pass",
            "m.cache_info().currsize",
            "m.cache_clear()\n[*map(m, range(n))]",
        ),
        "uses cache_info",
    ),
    "eval": (form("m = [0]", "eval('m[0]')", "exec(f'm[0] = {n}')"), "uses eval"),
}
