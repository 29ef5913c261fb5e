"""Numba's passes over a function, without the work that no kernel needs."""

import copy
import functools
import hashlib
from typing import Any

from numba.core import compiler, itanium_mangler, typed_passes, types, untyped_passes
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass

from deadhead.kernels.compiling import COMPILING
from deadhead.kernels.lowering import Lower, use_plain_builtins

_NEEDLESS = (
    untyped_passes.WithLifting,  # kernels have no `with`,
    untyped_passes.InlineClosureLikes,  # no inner functions or comprehensions,
    typed_passes.NopythonRewrites,  # no arithmetic on whole arrays,
    typed_passes.IRLegalization,  # and no references to release after a variable's last use
    typed_passes.AnnotateTypes,
    typed_passes.DumpParforDiagnostics,
)


def lean_pipeline(state: Any) -> PassManager:
    """Return the passes that compile the function of this state."""
    state.typingctx = _remembering(state.typingctx)
    state.targetctx = state.targetctx.subtarget(mangler=_short_name, typing_context=state.typingctx)
    pipeline = _Pipeline("kernel")
    for step, description in compiler.DefaultPassBuilder.define_nopython_pipeline(state).passes:
        if step is typed_passes.NopythonTypeInference:
            pipeline.add_pass(_PlainBuiltins)
        if step is typed_passes.NativeLowering:
            pipeline.add_pass(_Lowering, description)
        elif step not in _NEEDLESS:
            pipeline.add_pass(step, description)
    pipeline.finalize()
    return pipeline


class _Pipeline(PassManager):
    def _runPass(self, index: int, pss: Any, internal_state: Any) -> None:
        COMPILING.check()
        # Numba would spell out the arguments' types for its log, some pages for each pass.
        pss.analysis = self._analysis
        pss.run_pass(internal_state)


@register_pass(mutates_CFG=False, analysis_only=False)
class _PlainBuiltins(FunctionPass):
    _name = "deadhead_plain_builtins"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        use_plain_builtins(state.func_ir)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "deadhead_lowering"
    lowering_class: Any = Lower


@functools.cache
def _remembering(typing: Any) -> Any:
    """Return a typing context that works out each call and attribute once, not at every use."""
    twin = copy.copy(typing)
    signatures: dict[Any, Any] = {}

    def resolve_call(function: Any, args: Any, kws: Any) -> Any:
        if kws or not all(isinstance(each, types.Type) for each in args):  # a constant index
            return typing.resolve_function_type(function, args, kws)
        key = function, *args
        if signatures.get(key) is None:
            signatures[key] = typing.resolve_function_type(function, args, kws)
        return signatures[key]

    twin.resolve_function_type = resolve_call
    twin.resolve_getattr = functools.cache(typing.resolve_getattr)
    return twin


def _short_name(name: str, args: Any, *, abi_tags: Any = (), uid: Any = None) -> str:
    """Numba's own symbols list every field of every record, and make up most of the LLVM code."""
    variant = " ".join(map(str, (*args, *abi_tags)))
    digest = hashlib.sha256(variant.encode()).hexdigest()[:16]
    return str(itanium_mangler.mangle(name, (), abi_tags=[digest], uid=uid))
