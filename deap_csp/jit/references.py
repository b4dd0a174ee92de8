"""Pass a large named tuple to helpers as one pointer.

Numba passes a tuple of arrays as seven scalars for each array. For the state of a search that
is hundreds of arguments to every helper, which more than doubles the time to compile it.
"""

from __future__ import annotations

from typing import Any, TypeVar

from numba import typeof, types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from deap_csp.jit.decorators import primitive

State = TypeVar("State")


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"reference({target})")

    @property
    def key(self) -> Any:
        return self.target

    def __hash__(self) -> int:
        return hash(self.name)  # that of the key goes through every field


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        if name not in reference.target.fields:
            return None
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    position = reference.target.fields.index(name)
    place, field = cgutils.gep_inbounds(builder, pointer, 0, position), reference.target[position]
    if isinstance(field, types.BaseNamedTuple):
        return place
    return impl_ret_borrowed(context, builder, field, builder.load(place))


def reference_type(state: Any) -> Any:
    """The numba type of `by_reference(state)`."""
    return _Reference(typeof(state))


def _by_reference(_: Any, state: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    if state == types.none:
        return state(state), lambda context, *_: context.get_dummy_value()
    return _Reference(state)(state), emit


@primitive(_by_reference)
def by_reference(state: State) -> State:
    """A stand-in for `state`, with the same fields, until the calling kernel returns."""
    return state
