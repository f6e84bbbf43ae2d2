"""How steps reach the state: memory access that Numba lacks, or makes slow.

It passes a tuple of arrays as several hundred arguments (its `structref` needs the reference
counts that the kernel does without), and it assigns a record one byte at a time.
"""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils, ir, types
from numba.core.rewrites.registry import Rewrite, register_rewrite
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)

# Numba's hints keep the first parameter, which callers do not pass.
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class Reference(types.Type):
    """The type of a pointer to a named tuple. It has the tuple's fields."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)  # type: ignore[no-untyped-call]


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(reference.target.fields, reference.target, strict=True)).get(name)


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    # Nothing writes to the tuple, which every step calls `s`, so a field once loaded stays good.
    for argument in builder.function.args:
        if argument.name == "arg.s":
            argument.attributes.add("noalias")
    field = reference.target.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, field))


@register_rewrite("before-inference")
class _DecideVariant(Rewrite):
    """Turns the class attributes of `s` into constants, so that Numba prunes their branches."""

    def __init__(self, state: Any) -> None:
        kinds = [kind for kind in state.args[:1] if isinstance(kind, Reference)]
        self.variant = kinds[0].target.instance_class if kinds else None

    def match(self, _: Any, block: Any, *__: Any) -> bool:
        self.block, self.found = block, []
        for statement in block.find_insts(ir.Assign) if self.variant else ():
            read = statement.value
            is_ours = getattr(read, "op", "") == "getattr" and read.value.name == "s"
            if is_ours and isinstance(getattr(self.variant, read.attr), bool):
                self.found.append(statement)
        return bool(self.found)

    def apply(self) -> Any:
        for statement in self.found:
            statement.value = ir.Const(getattr(self.variant, statement.value.attr), statement.loc)
        return self.block


@_intrinsic
def by_reference(typing_context: Any, target: Any) -> Any:
    """A reference to a copy of the tuple, valid until the calling function returns."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(target)(target), build


@_intrinsic
def copy_record(typing_context: Any, target: Any, source: Any) -> Any:
    """Overwrite a record with another of its type."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        size = context.get_constant(types.intp, source.size)
        cgutils.raw_memcpy(builder, *arguments, size, 1)  # type: ignore[call-arg]

    return types.void(source, source), build


@_intrinsic
def peek(typing_context: Any, array: Any) -> Any:
    """An array's first integer, read anew each time, since another thread may change it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(first, "monotonic", 8)

    return types.int64(array), build
