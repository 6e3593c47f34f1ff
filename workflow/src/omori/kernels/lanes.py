"""Sixteen numbers at a time, for the loops that the compiler would vectorise badly or not at all.

Its own loops take 64 numbers a turn and the rest one by one, which is slow where runs are short. Lanes are
LLVM's vectors, so they suit any processor. They have + - * / and < >, and the right side, be it lanes or one
number, takes the type of the left. Each function's body says in numpy what its compiled form does.

Nothing checks bounds, so an array that is read to its end needs `padded`.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

F = TypeVar("F", bound=Callable[..., Any])

WIDTH = 16
ALL = 2**WIDTH - 1
"""The `bits` of lanes that are all true."""
_INDEX = ir.IntType(32)
_FUSED = ("contract",)


def padded(values: np.ndarray, fill: float = 0) -> np.ndarray:
    """A copy whose rows have room for one more load."""
    copy = np.empty((*values.shape[:-1], values.shape[-1] + WIDTH), values.dtype)
    copy[..., :-WIDTH], copy[..., -WIDTH:] = values, fill
    return copy


class _Lanes(types.Type):
    def __init__(self, dtype: Any):
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes):
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), WIDTH))


def builtin(typer: Callable[..., Any], emit: Callable[..., Any], *taken: Any) -> Callable[[F], F]:
    """Makes a function callable in kernels, with arguments of the types `taken`.

    `typer` gives the type of the result. `emit` takes numba's context, builder and signature, and the values.
    """

    def register(function: F) -> F:
        type_callable(function)(lambda _: typer)
        lower_builtin(function, *taken)(lambda *given: emit(*given[:3], *given[3]))
        return function

    return register


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: _Lanes) -> Any:
    """One number in every lane, or other lanes converted: floats to floats, and truths to 0 or 1."""
    vector = context.get_value_type(wanted)
    if not isinstance(given, _Lanes):
        one = builder.insert_element(
            vector(None), context.cast(builder, value, given, wanted.dtype), _INDEX(0)
        )
        return builder.shuffle_vector(one, one, ir.VectorType(_INDEX, WIDTH)(None))
    if given == wanted:
        return value
    if given.dtype == types.boolean:
        return (builder.uitofp if isinstance(wanted.dtype, types.Float) else builder.zext)(value, vector)
    return (builder.fpext if wanted.dtype.bitwidth > given.dtype.bitwidth else builder.fptrunc)(value, vector)


def _operator(function: Any, on_floats: Callable[..., Any], on_integers: Any, truth: bool = False) -> None:
    def typer(left: Any, right: Any) -> Any:
        if not isinstance(left, _Lanes):
            return None
        return _Lanes(types.boolean) if truth else left

    def emit(context: Any, builder: Any, signature: Any, left: Any, right: Any) -> Any:
        lanes, other = signature.args
        method = on_floats if isinstance(lanes.dtype, types.Float) else on_integers
        return method(builder, left, _as_lanes(context, builder, right, other, lanes))

    builtin(typer, emit, _Lanes, types.Any)(function)


for _name, _method in {"add": "add", "sub": "sub", "mul": "mul", "truediv": "div"}.items():
    for _function in getattr(operator, _name), getattr(operator, f"i{_name}"):
        _operator(
            _function,
            lambda builder, a, b, method=f"f{_method}": getattr(builder, method)(a, b, flags=_FUSED),
            getattr(ir.IRBuilder, _method, None),
        )
for _function, _sign in (operator.lt, "<"), (operator.gt, ">"):
    _operator(
        _function,
        lambda builder, a, b, sign=_sign: builder.fcmp_ordered(sign, a, b),
        lambda builder, a, b, sign=_sign: builder.icmp_signed(sign, a, b),  # no count here reaches 2**31
        truth=True,
    )


def _address(context: Any, builder: Any, signature: Any, array: Any, first: Any) -> tuple[Any, int]:
    """And its alignment."""
    kind = signature.args[0]
    data = context.make_array(kind)(context, builder, array).data
    place = builder.gep(data, [context.cast(builder, first, signature.args[1], types.intp)])
    vector = context.get_value_type(_Lanes(kind.dtype))
    return builder.bitcast(place, vector.as_pointer()), kind.dtype.bitwidth // 8


def _load(context: Any, builder: Any, signature: Any, array: Any, first: Any) -> Any:
    address, align = _address(context, builder, signature, array, first)
    return builder.load(address, align=align)


@builtin(
    lambda array, first: _Lanes(array.dtype) if array.layout == "C" else None,
    _load,
    types.Array,
    types.Integer,
)
def load(array: np.ndarray, first: Any) -> Any:
    """From a contiguous array, taken as flat."""
    return array.ravel()[first : first + WIDTH].copy()


def _store(context: Any, builder: Any, signature: Any, array: Any, first: Any, value: Any) -> Any:
    address, align = _address(context, builder, signature, array, first)
    value = _as_lanes(context, builder, value, signature.args[2], _Lanes(signature.args[0].dtype))
    builder.store(value, address, align=align)
    return context.get_dummy_value()


@builtin(
    lambda array, first, value: types.none if array.layout == "C" else None,
    _store,
    types.Array,
    types.Integer,
    types.Any,
)
def store(array: np.ndarray, first: Any, value: Any) -> None:
    array.ravel()[first : first + WIDTH] = value


def _prefetch(context: Any, builder: Any, signature: Any, array: Any, first: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, array, first)[0], cgutils.voidptr_t)
    to_read, to_keep, of_data = map(_INDEX, (0, 3, 1))
    kind = ir.FunctionType(ir.VoidType(), [address.type, *[_INDEX] * 3])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, to_read, to_keep, of_data])
    return context.get_dummy_value()


@builtin(lambda array, first: types.none, _prefetch, types.Array, types.Integer)
def prefetch(array: np.ndarray, first: Any) -> None:
    """A hint that this place of an array, taken as flat, will be read. It may lie beyond the end."""


def _converted(context: Any, builder: Any, signature: Any, value: Any) -> Any:
    return _as_lanes(context, builder, value, signature.args[0], signature.return_type)


@builtin(lambda value: _Lanes(types.float32), _converted, types.Any)
def single(value: Any) -> Any:
    """Lanes of single precision, from other lanes or from one number."""
    return np.full(WIDTH, value, np.float32)


@builtin(lambda value: _Lanes(types.float64), _converted, types.Any)
def double(value: Any) -> Any:
    return np.full(WIDTH, value, np.float64)


def _at_least(context: Any, builder: Any, signature: Any, lanes: Any, least: Any) -> Any:
    least = _as_lanes(context, builder, least, signature.args[1], signature.args[0])
    return builder.select(builder.fcmp_ordered(">", lanes, least), lanes, least)


@builtin(lambda lanes, least: lanes, _at_least, _Lanes, types.Any)
def at_least(lanes: Any, least: Any) -> Any:
    """NaN gives `least`."""
    return np.fmax(lanes, lanes.dtype.type(least))


def _where(context: Any, builder: Any, signature: Any, truths: Any, *values: Any) -> Any:
    given = zip(values, signature.args[1:], strict=True)
    return builder.select(
        truths, *(_as_lanes(context, builder, *one, signature.return_type) for one in given)
    )


@builtin(lambda truths, yes, no: yes if isinstance(yes, _Lanes) else no, _where, _Lanes, types.Any, types.Any)
def where(truths: Any, yes: Any, no: Any) -> Any:
    """One of the two may be a number."""
    return np.where(truths, yes, no).astype((yes if np.ndim(yes) else no).dtype)


def _called(builder: Any, name: str, *values: Any, **options: Any) -> Any:
    kind = ir.FunctionType(values[0].type, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}")
    return builder.call(function, values, **options)


def _over_root(context: Any, builder: Any, signature: Any, top: Any, lanes: Any) -> Any:
    given, kind = signature.args
    root = _called(builder, f"sqrt.v{WIDTH}f{kind.dtype.bitwidth}", lanes, fastmath=("fast",))
    return builder.fdiv(_as_lanes(context, builder, top, given, kind), root, flags=("fast",))


@builtin(lambda top, lanes: lanes, _over_root, types.Any, _Lanes)
def over_root(top: Any, lanes: Any) -> Any:
    """For positive, finite lanes. The last two bits may be wrong, where that is quicker."""
    return lanes.dtype.type(top) / np.sqrt(lanes)


def _total(context: Any, builder: Any, signature: Any, lanes: Any) -> Any:
    while (count := lanes.type.count // 2) > 0:
        halves = (ir.VectorType(_INDEX, count)([*range(first, first + count)]) for first in (0, count))
        lanes = builder.fadd(*(builder.shuffle_vector(lanes, lanes, half) for half in halves))
    return builder.extract_element(lanes, _INDEX(0))


@builtin(lambda lanes: lanes.dtype, _total, _Lanes)
def total(lanes: Any) -> Any:
    return lanes.sum()


def _bits(context: Any, builder: Any, signature: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(WIDTH)), ir.IntType(64))


@builtin(lambda truths: types.int64, _bits, _Lanes)
def bits(truths: Any) -> int:
    """Bit k is lane k."""
    return int(truths @ 2 ** np.arange(WIDTH))


def _how_many(context: Any, builder: Any, signature: Any, truths: Any) -> Any:
    return builder.ctpop(_bits(context, builder, signature, truths))


@builtin(lambda truths: types.int64, _how_many, _Lanes)
def how_many(truths: Any) -> int:
    return int(truths.sum())


def _can_compress(context: Any) -> bool:
    return "+avx512f" in context.codegen().magic_tuple()[2].split(",")


def _store_chosen(context: Any, builder: Any, signature: Any, array: Any, first: Any, *given: Any) -> Any:
    """LLVM's own compression for any processor is experimental, and can crash."""
    (lanes, truths), (address, align) = given, _address(context, builder, signature, array, first)
    if _can_compress(context) and align == 4:
        whole = builder.bitcast(lanes, ir.VectorType(_INDEX, WIDTH))
        whole = _called(builder, f"x86.avx512.mask.compress.v{WIDTH}i32", whole, whole, truths)
        builder.store(builder.bitcast(whole, lanes.type), address, align=align)
        return context.get_dummy_value()
    address = builder.bitcast(address, lanes.type.element.as_pointer())
    for lane in map(_INDEX, range(WIDTH)):
        builder.store(builder.extract_element(lanes, lane), address)
        address = builder.gep(address, [builder.zext(builder.extract_element(truths, lane), _INDEX)])
    return context.get_dummy_value()


@builtin(
    lambda array, first, lanes, truths: (
        types.none if array.layout == "C" and array.dtype == lanes.dtype else None
    ),
    _store_chosen,
    types.Array,
    types.Integer,
    _Lanes,
    _Lanes,
)
def store_chosen(array: np.ndarray, first: Any, lanes: Any, truths: Any) -> None:
    """The chosen lanes, closed up. The rest of `WIDTH` places may get anything."""
    array.ravel()[first : first + truths.sum()] = lanes[truths]


def _lowest_bit(context: Any, builder: Any, signature: Any, mask: Any) -> Any:
    return builder.cttz(mask, cgutils.false_bit)


@builtin(lambda mask: types.int64, _lowest_bit, types.int64)
def lowest_bit(mask: int) -> int:
    """Its place, in a mask that has one."""
    return (mask & -mask).bit_length() - 1
