"""How the kernel is compiled. This and `pointers` use private parts of Numba."""

# mypy: allow-untyped-calls

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from fair_assign_plugin.search.kernel.machine_code import MachineCode, sole_compiler

F = TypeVar("F", bound=Callable[..., Any])

# The kernel never allocates, so it needs no reference counts, which would dominate its time.
_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINING_THRESHOLD = 3000  # in LLVM's units of size; its own default leaves the search slower


def inlined(function: F) -> F:
    """A small step, which LLVM is asked to copy into its callers."""
    return _step(function, forceinline=True)


def called(function: F) -> F:
    """A step that is large or rare."""
    return _step(function)


def entry(function: F) -> F:
    """A function that Python calls. It frees the GIL, and is cached if there is a place to."""
    dispatcher = _Entry(
        function, targetoptions={**_OPTIONS, "nogil": True}, pipeline_class=_EntryCompiler
    )
    vars(dispatcher)["_cache"] = MachineCode(function.__name__)
    return cast(F, dispatcher)


class _Entry(CPUDispatcher):
    def compile(self, arguments: Any) -> Any:
        variant = getattr(arguments[0], "instance_class", type(None)).__name__
        with sole_compiler(f"{self.py_func.__name__}-{variant}"), _jit_enabled():
            return super().compile(arguments)


class _Step(CPUDispatcher):
    """Takes every integer as 64 bits. Numba would compile a copy per width and per constant."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)

    def add_overload(self, compiled: Any) -> None:
        key = object()  # in the place of a function that Python could call
        self.targetctx.insert_user_function(key, compiled.fndesc, [compiled.library])
        self.overloads[tuple(compiled.signature.args)] = compiled._replace(entry_point=key)


class _StepLibrary(JITCodeLibrary):
    """A step only ever runs as part of an entry, so it needs no machine code of its own."""

    def add_ir_module(self, module: Any) -> None:
        """LLVM forces inlining before it simplifies anything, which takes minutes. A hint waits."""
        for function in module.functions:
            if "alwaysinline" in function.attributes:
                function.attributes.remove("alwaysinline")
                function.attributes.add("inlinehint")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        """The entry optimises all its steps together."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):
    """Its steps are private to it, which lets LLVM drop the status check after each call."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = llvm.Linkage.internal
        # The kernel's loops are short, so unrolling them would only cost time.
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
        tuning.inlining_threshold = _INLINING_THRESHOLD
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _EntryCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        library = _EntryLibrary(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


class _StepCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _StepLibrary(target.codegen(), "step"), *others)
        self.state.flags.no_compile = True


def _step(function: F, **options: bool) -> F:
    options_used = {**_OPTIONS, "no_cpython_wrapper": True, **options}
    return cast(F, _Step(function, targetoptions=options_used, pipeline_class=_StepCompiler))


def _widened(kind: Any) -> Any:
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.BaseTuple.from_types([_widened(member) for member in kind])
    plain = types.unliteral(kind)
    return types.int64 if isinstance(plain, types.Integer) else plain


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is meant for the user's own code. The kernel cannot run uncompiled."""
    settings = vars(numba.config)
    usual, settings["DISABLE_JIT"] = settings["DISABLE_JIT"], 0
    try:
        yield
    finally:
        settings["DISABLE_JIT"] = usual
