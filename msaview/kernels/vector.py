"""Explicit SIMD for numba: a 512-bit vector type and its operations.

Everything is generic LLVM IR, so it is lowered to AVX-512, AVX2, SSE or NEON as the CPU allows.
Multiplies and adds are never fused, which keeps results the same on all of them.

The element type decides the number of lanes: 16 float32 or int32, 32 int16, 64 uint8. Operators
work lane by lane, and a scalar operand is converted and spread over the lanes. Comparisons give a
mask for `select` and `bits`. Loads and stores take a flat index and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector: TypeAlias = Any
Emitter = Callable[[Any, "VectorType", Any, Any], Any]
_BITS = 512


class VectorType(types.Type):
    def __init__(self, element: Any, lanes: int = 0) -> None:
        self.element = element
        self.lanes = lanes or _BITS // element.bitwidth
        super().__init__(name=f"vector<{self.lanes} x {element}>")

    @property
    def is_float(self) -> bool:
        return isinstance(self.element, types.Float)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, mask)


def _spread(context: Any, builder: Any, value: Any, kind: Any, vector: VectorType) -> Any:
    if isinstance(kind, VectorType):
        return value
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    element = context.cast(builder, value, kind, vector.element)
    seeded = builder.insert_element(empty, element, ir.IntType(32)(0))
    return _shuffle(builder, seeded, empty, [0] * vector.lanes)


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [index]), pointee.as_pointer())


def _compare(builder: Any, vector: VectorType, relation: str, a: Any, b: Any) -> Any:
    if vector.is_float:
        return builder.fcmp_ordered(relation, a, b)
    compare = builder.icmp_signed if vector.element.signed else builder.icmp_unsigned
    return compare(relation, a, b)


def _outcome(a: Any, b: Any, gives_mask: bool) -> VectorType | None:
    """The type of an operation on two vectors of one type, or on a vector and a scalar."""
    vectors = {each for each in (a, b) if isinstance(each, VectorType)}
    if len(vectors) != 1:
        return None
    vector = vectors.pop()
    return VectorType(types.boolean, vector.lanes) if gives_mask else vector


def _lanewise(emit: Emitter) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _outcome(signature.args[0], signature.args[1], gives_mask=False)
        assert vector is not None
        kinds = zip(args, signature.args, strict=True)
        return emit(builder, vector, *(_spread(context, builder, *k, vector) for k in kinds))

    return generate


def _define(python_operator: Any, emit: Emitter, gives_mask: bool = False) -> None:
    type_callable(python_operator)(lambda _: lambda a, b: _outcome(a, b, gives_mask))
    for operands in [
        (VectorType, VectorType),
        (VectorType, types.Number),
        (types.Number, VectorType),
    ]:
        lower_builtin(python_operator, *operands)(_lanewise(emit))


def _arithmetic(for_floats: str, for_integers: str) -> Emitter:
    return lambda b, v, x, y: getattr(b, for_floats if v.is_float else for_integers)(x, y)


def _relation(relation: str) -> Emitter:
    return lambda b, v, x, y: _compare(b, v, relation, x, y)


def _picking(relation: str) -> Any:
    generate = _lanewise(lambda b, v, x, y: b.select(_compare(b, v, relation, x, y), x, y))

    @intrinsic
    def pick(_: Any, a: Any, b: Any) -> Any:
        vector = _outcome(a, b, gives_mask=False)
        return vector and (vector(a, b), generate)

    return pick


for _names, _for_floats, _for_integers in [
    ("add iadd", "fadd", "add"),
    ("sub isub", "fsub", "sub"),
    ("mul imul", "fmul", "mul"),
    ("truediv", "fdiv", ""),
    ("and_", "", "and_"),
    ("or_ ior", "", "or_"),
    ("xor", "", "xor"),
    ("rshift", "", "lshr"),
]:
    for _name in _names.split():
        _define(getattr(operator, _name), _arithmetic(_for_floats, _for_integers))
for _name, _sign in [("gt", ">"), ("ge", ">="), ("lt", "<"), ("eq", "==")]:
    _define(getattr(operator, _name), _relation(_sign), gives_mask=True)
maximum = _picking(">")
minimum = _picking("<")


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """A vector with `value` in every lane."""
    vector = VectorType(value)
    return vector(value), lambda c, b, _, args: _spread(c, b, args[0], value, vector)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    vector = VectorType(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointee = context.get_value_type(vector)
        return builder.load(
            _address(context, builder, signature, args, pointee), align=1, typ=pointee
        )

    return vector(array, index), generate


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write the lanes. Integer lanes are narrowed to the array's type."""
    if vector.is_float != isinstance(array.dtype, types.Float):
        return None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointee = context.get_value_type(VectorType(array.dtype, vector.lanes))
        value = args[2] if args[2].type == pointee else builder.trunc(args[2], pointee)
        builder.store(value, _address(context, builder, signature, args, pointee), align=1)

    return types.void(array, index, vector), generate


@intrinsic
def select(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, `chosen if mask else otherwise`. Two scalars give integers of full width."""
    vectors = [each for each in (chosen, otherwise) if isinstance(each, VectorType)]
    vector = vectors[0] if vectors else VectorType(types.Integer.from_bitwidth(_BITS // mask.lanes))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kinds = zip(args[1:], signature.args[1:], strict=True)
        return builder.select(args[0], *(_spread(context, builder, *k, vector) for k in kinds))

    return vector(mask, chosen, otherwise), generate


@intrinsic(prefer_literal=True)
def shift_in(_: Any, earlier: Any, vector: Any, lanes: Any) -> Any:
    """Move up by a constant number of lanes, filling with the last lanes of `earlier`."""
    if not isinstance(lanes, types.IntegerLiteral):
        return None
    first = vector.lanes - lanes.literal_value
    picks = list(range(first, first + vector.lanes))
    return vector(earlier, vector, lanes), lambda c, b, _, args: _shuffle(
        b, args[0], args[1], picks
    )


@intrinsic
def splat_last(_: Any, vector: Any) -> Any:
    picks = [vector.lanes - 1] * vector.lanes
    return vector(vector), lambda c, b, _, args: _shuffle(b, args[0], args[0], picks)


@intrinsic
def running_maximum(_: Any, vector: Any) -> Any:
    """Each lane becomes the largest of itself and all before it."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = args[0]
        for power in range(vector.lanes.bit_length() - 1):
            picks = [max(0, lane - 2**power) for lane in range(vector.lanes)]
            moved = _shuffle(builder, value, value, picks)
            value = builder.select(_compare(builder, vector, ">", moved, value), moved, value)
        return value

    return vector(vector), generate


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    return vector.element(vector, index), lambda c, b, _, args: b.extract_element(*args)


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """The mask as an integer, lane 0 in the lowest bit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        packed = builder.bitcast(args[0], ir.IntType(mask.lanes))
        return builder.zext(packed, ir.IntType(64))

    return types.int64(mask), generate


@intrinsic
def popcount(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda c, b, _, args: b.ctpop(args[0])


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit."""
    return types.int64(types.int64), lambda c, b, _, args: b.cttz(args[0], cgutils.true_bit)


@intrinsic
def split_float(_: Any, vector: Any) -> Any:
    """(exponent, mantissa) of positive float32 lanes, with the mantissa in [1, 2)."""
    integers = ir.VectorType(ir.IntType(32), vector.lanes)
    outcome = types.UniTuple(vector, 2)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def constant(value: int) -> Any:
            return ir.Constant(integers, [value] * vector.lanes)

        word = builder.bitcast(args[0], integers)
        exponent = builder.sub(builder.lshr(word, constant(23)), constant(127))
        mantissa = builder.or_(builder.and_(word, constant(2**23 - 1)), constant(127 << 23))
        parts = [builder.sitofp(exponent, args[0].type), builder.bitcast(mantissa, args[0].type)]
        return context.make_tuple(builder, outcome, parts)

    return outcome(vector), generate


@intrinsic
def load_bytes(_: Any, array: Any, index: Any) -> Any:
    """32 bytes, widened to int16 lanes."""
    vector = VectorType(types.int16)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow = ir.VectorType(ir.IntType(8), vector.lanes)
        value = builder.load(
            _address(context, builder, signature, args, narrow), align=1, typ=narrow
        )
        return builder.zext(value, context.get_value_type(vector))

    return vector(array, index), generate


@intrinsic
def rough_log(_: Any, vector: Any) -> Any:
    """The bits of positive float32 lanes as numbers: 2^23 * (log2(x) + 127), up to 0.09 too low."""
    integers = ir.VectorType(ir.IntType(32), vector.lanes)
    return vector(vector), lambda c, b, _, args: b.sitofp(
        b.bitcast(args[0], integers), args[0].type
    )


@intrinsic
def split_power(_: Any, vector: Any) -> Any:
    """(2^(k - 127), x - k) of float32 lanes x between 1 and 254, where k is x rounded down."""
    integers = ir.VectorType(ir.IntType(32), vector.lanes)
    outcome = types.UniTuple(vector, 2)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole, floats = builder.fptosi(args[0], integers), args[0].type
        power = builder.bitcast(
            builder.shl(whole, ir.Constant(integers, [23] * vector.lanes)), floats
        )
        rest = builder.fsub(args[0], builder.sitofp(whole, floats))
        return context.make_tuple(builder, outcome, [power, rest])

    return outcome(vector), generate


@intrinsic
def widened(_: Any, vector: Any) -> Any:
    """float32 lanes as float64, for long sums."""
    wide = VectorType(types.float64, vector.lanes)
    return wide(vector), lambda c, b, _, args: b.fpext(args[0], c.get_value_type(wide))
