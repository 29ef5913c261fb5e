"""How a kernel and the functions that it calls become one piece of machine code.

Numba optimises every function together with all its callees and generates machine code for it, so
a callee is compiled again at each level of the call tree. Only kernels are ever run. So here a
callee stays LLVM code, and each kernel links in those that it reaches and is optimised once.
"""

import functools
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding as llvm
from numba._dynfunc import make_function
from numba.core import codegen, compiler, types
from numba.core.typing import templates

from deadhead.kernels.compiling import COMPILING
from deadhead.kernels.passes import lean_pipeline

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
KERNEL_OPTIONS = _OPTIONS | {"nopython": True, "nogil": True}
_WRAPPER = "_ZN7cpython"  # how the name starts of the function through which Python calls a kernel
_SMALL_WHOLES = (types.int8, types.int16, types.int32, types.uint8)


def register_callee(name: Callable[..., Any], choose: Callable[..., Any], inlined: bool) -> None:
    """Make a kernel's call to `name` run the function that `choose` picks for its types."""
    compiled = {}

    class Template(templates.AbstractTemplate):
        key = name

        def generic(self, args: Any, kws: Any) -> Any:
            args = tuple(map(_widened, args))
            function = choose(*args, **kws)
            if function is None:
                return None
            dispatcher = _callee_dispatcher(function, inlined)
            signature: Any = types.Dispatcher(dispatcher).get_call_type(self.context, args, kws)
            compiled[signature.args] = dispatcher.get_overload(signature)
            return signature

        def get_impl_key(self, sig: Any) -> Any:
            return compiled[sig.args]

    templates.infer_global(name, types.Function(Template))


def _widened(kind: Any) -> Any:
    """Pass every small or constant whole number as one type, so that a callee is compiled once."""
    kind = types.unliteral(kind)
    return types.int64 if kind in _SMALL_WHOLES else kind


@functools.cache
def _callee_dispatcher(function: Callable[..., Any], inlined: bool) -> Any:
    # Numba's own `overload` would compile it anew for each set of options among its callers.
    options: dict[str, Any] = _OPTIONS | {"forceinline": inlined, "no_cpython_wrapper": True}
    return numba.njit(pipeline_class=_CalleeCompiler, **options)(function)


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        """Only tidy the code, so that there is less to copy wherever it is inlined."""
        ll_module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_function_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        for function in ll_module.functions:
            if not function.is_declaration:
                passes.run(function, self._codegen._pass_builder())


class _CalleeLibrary(_Library):
    """The LLVM code of one function, and the libraries that it calls."""

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """Return the code with all that it calls, for a caller that Numba compiles its own way."""
        if self._shared_module is None:
            whole = _KernelLibrary(self._codegen, self.name)
            whole.add_linking_library(self)
            whole.link_callees("weak_odr")
            self._shared_module = whole._get_module_for_linking()
        return self._shared_module


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name.startswith(_WRAPPER):  # it only unpacks, once a call, but is long
                function.add_function_attribute("noinline")
                function.add_function_attribute("optnone")
        # Numba would add passes that prune reference counts, which kernels don't keep.
        builder = self._codegen._pass_builder()
        COMPILING.check()
        builder.getModulePassManager().run(self._final_module, builder)
        COMPILING.check()

    def finalize(self) -> None:
        # Nothing else calls this copy of a callee, so LLVM may drop it or change its arguments.
        self.link_callees("internal")
        super().finalize()

    def link_callees(self, linkage: str) -> None:
        """Link in each callee once, however deep, and leave other libraries to Numba."""
        reached = _reached(self._linking_libraries)
        callees = [library for library in reached if isinstance(library, _CalleeLibrary)]
        self._linking_libraries = [library for library in reached if library not in callees]
        for callee in callees:
            self._final_module.link_in(callee._final_module, preserve=True)
        for callee in callees:
            for function in callee.get_defined_functions():
                if function.linkage == llvm.Linkage.external:
                    self.get_function(function.name).linkage = linkage


def _reached(libraries: list[Any]) -> list[Any]:
    reached: dict[Any, None] = {}  # unlike a set, in the same order on every run
    waiting = list(libraries)
    while waiting:
        library = waiting.pop()
        if library not in reached and isinstance(library, _CalleeLibrary):
            waiting += library._linking_libraries
        reached[library] = None
    return list(reached)


def _entry_without_code(library: Any, description: Any, environment: Any) -> Any:
    """Return a stand-in for a callee's entry point, which Numba only uses as a key."""
    module = description.lookup_module()
    return make_function(module, description.qualname, "", 0, environment, (library,))


class _CalleeCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _CalleeLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.targetctx = state.targetctx.subtarget()
        state.targetctx.get_executable = _entry_without_code
        return [lean_pipeline(state)]


class KernelCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _KernelLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return [lean_pipeline(state)]
