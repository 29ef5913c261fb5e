"""What Numba lacks and the search needs: pointers to tuples, prefetching, and edited tuples."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.cpython.unsafe.tuple import tuple_setitem
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle})")


register_model(_Reference)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: Any, name: str) -> Any:  # type: ignore[override]
        return reference.bundle.types[reference.bundle.fields.index(name)]


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, value: Any, name: str) -> Any:
    bundle = builder.bitcast(value, context.get_value_type(reference.bundle).as_pointer())
    field = cgutils.gep_inbounds(builder, bundle, 0, reference.bundle.fields.index(name))
    return builder.load(field)


@intrinsic
def _by_reference(_: Any, bundle: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return _Reference(bundle)(bundle), generate


@intrinsic
def _prefetch(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        view = context.make_array(array)(context, builder, arguments[0])
        stride = builder.extract_value(view.strides, 0)
        offset = builder.mul(context.cast(builder, arguments[1], row, types.intp), stride)
        address = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [offset])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(fetch, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data
        return context.get_dummy_value()

    return types.none(array, row), generate


# `by_reference(bundle)` reads like the named tuple, until the calling kernel returns. Numba passes
# a tuple of ten arrays as some eighty arguments, which slows both the call and its compilation.
by_reference: Any = _by_reference

# `prefetch(array, row)` starts to bring a row into the cache. Any row is safe, even out of range.
prefetch: Any = _prefetch

# `replaced(items, index, item)` returns a tuple like `items`, with this item at this index.
replaced: Any = tuple_setitem
