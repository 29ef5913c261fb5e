"""Short ways to LLVM code for what kernels do most: array elements, `len`, `min`, `max` and `int`.

Numba copies an array's description to the stack for each element that is read, and compiles `min`
as a function of its own for each mix of types. LLVM makes the same machine code of either way.
"""

import operator
from typing import Any

from numba.core import cgutils, ir, lowering, types
from numba.core.imputils import lower_builtin
from numba.core.typing import signature, templates


class Lower(lowering.Lower):
    """Whatever else is done with an array, and all of it under bounds checks, is left to Numba."""

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if not self._is_element(value, index):
            return super().lower_getitem(resty, expr, value, index, signature)
        dtype = self.typeof(value.name).dtype
        element = self.context.unpack_value(self.builder, dtype, self._address(value, index))
        return self.context.cast(self.builder, element, dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        is_number = isinstance(signature.args[2], types.Number | types.Boolean)
        if not (is_number and self._is_element(target_var, index_var)):
            return super().lower_setitem(target_var, index_var, value_var, signature)
        dtype, given = self.typeof(target_var.name).dtype, signature.args[2]
        element = self.context.cast(self.builder, self._cast_var(value_var, given), given, dtype)
        self.context.pack_value(self.builder, dtype, element, self._address(target_var, index_var))
        return None

    def lower_call(self, resty: Any, expr: Any) -> Any:
        is_len = getattr(self.typeof(expr.func.name), "typing_key", None) is len
        if is_len and expr.args and isinstance(self.typeof(expr.args[0].name), types.Array):
            return self._members(expr.args[0], "shape")[0]
        return super().lower_call(resty, expr)

    def _is_element(self, array: ir.Var, index: ir.Var) -> bool:
        kind, axes = self.typeof(array.name), self._axes(index)
        return (
            not self.context.enable_boundscheck
            and isinstance(kind, types.Array)
            and kind.aligned
            and kind.ndim == len(axes)
            and all(isinstance(axis, types.Integer) for axis in axes)
        )

    def _axes(self, index: ir.Var) -> tuple[Any, ...]:
        kind: Any = self.typeof(index.name)
        is_tuple = isinstance(kind, types.BaseTuple)
        return tuple(kind) if is_tuple else (kind,)

    def _address(self, array: ir.Var, index: ir.Var) -> Any:
        builder, layout = self.builder, self.typeof(array.name).layout
        given, shape = [self.loadvar(index.name)], self._members(array, "shape")
        if isinstance(self.typeof(index.name), types.BaseTuple):
            given = cgutils.unpack_tuple(builder, given[0], len(shape))
        indices = list(map(self._from_start, given, self._axes(index), shape))
        strides = self._members(array, "strides") if layout == "A" else None
        data = self._member(array, "data")
        return cgutils.get_item_pointer2(
            self.context, builder, data, shape, strides, layout, indices
        )

    def _from_start(self, index: Any, kind: Any, size: Any) -> Any:
        """A negative index counts from the end."""
        builder = self.builder
        if not kind.signed:
            return self.context.cast(builder, index, kind, types.uintp)
        index = self.context.cast(builder, index, kind, types.intp)
        is_negative = builder.icmp_signed("<", index, size.type(0))
        return builder.select(is_negative, builder.add(index, size), index)

    def _member(self, array: ir.Var, name: str) -> Any:
        model = self.context.data_model_manager[self.typeof(array.name)]
        return model.get(self.builder, self.loadvar(array.name), name)

    def _members(self, array: ir.Var, name: str) -> Any:
        return cgutils.unpack_tuple(self.builder, self._member(array, name))


def use_plain_builtins(function: ir.FunctionIR) -> None:
    """Point the calls of `min`, `max` and `int` on single numbers at the stand-ins below."""
    for block in function.blocks.values():
        for call in block.find_exprs("call"):
            [source, *others] = function._definitions[call.func.name]
            if not (others or call.kws or call.vararg) and isinstance(source, ir.Global):
                source.value = _stand_in(source.value, len(call.args))


def _stand_in(callee: Any, count: int) -> Any:
    if count > 1:
        return _least if callee is min else _most if callee is max else callee
    return _whole if callee is int and count else callee


def _least() -> None: ...
def _most() -> None: ...
def _whole() -> None: ...


@templates.infer_global(_least)
@templates.infer_global(_most)
class _Extreme(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        if not all(isinstance(kind, types.Number | types.Boolean) for kind in args):
            return None
        args = tuple(map(types.unliteral, args))
        return signature(self.context.unify_types(*args), *args)


@templates.infer_global(_whole)
class _Whole(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        kind = types.unliteral(args[0])
        if not isinstance(kind, types.Integer | types.Float | types.Boolean):
            return None
        return signature(kind if isinstance(kind, types.Integer) else types.intp, kind)


def _lower_extreme(beats: Any) -> Any:
    def generate(context: Any, builder: Any, call: Any, args: Any) -> Any:
        from numba.cpython.builtins import do_minmax  # which a cached kernel has no use for

        return do_minmax(context, builder, call.args, args, beats)

    return generate


lower_builtin(_least, types.VarArg(types.Any))(_lower_extreme(operator.lt))
lower_builtin(_most, types.VarArg(types.Any))(_lower_extreme(operator.gt))


@lower_builtin(_whole, types.Any)
def _lower_whole(context: Any, builder: Any, call: Any, args: Any) -> Any:
    return context.cast(builder, args[0], call.args[0], call.return_type)
