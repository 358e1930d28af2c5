//! Powers, logarithms, trigonometry, and the parts of complex numbers.

use crate::data::number::elementary::{self, ACOS, ASIN, ATAN, COS, EXP, SIN, TAN};
use crate::data::number::{Number, Real};
use crate::machine::primitive::primitives;
use crate::{Error, Result, Vm};

primitives! {
    /// Returns `base` to the power of `exponent`.
    "expt" (base exponent) => |vm: &Vm, base: Number, exponent: Number| base.expt(&vm.heap, exponent);
    /// Returns the principal square root of `z`, which is exact if `z` is an exact square.
    "sqrt" (z) [folds inline] => |vm: &Vm, z: Number| z.sqrt(&vm.heap);
    /// Returns e to the power of `z`.
    "exp" (z) [folds] => |vm: &Vm, z: Number| EXP.apply(&vm.heap, z);
    /// Returns the natural logarithm of `z`, or its logarithm to `base`.
    "log" (z base) [folds] => log;
    /// Returns the sine of an angle in radians.
    "sin" (z) [folds] => |vm: &Vm, z: Number| SIN.apply(&vm.heap, z);
    /// Returns the cosine of an angle in radians.
    "cos" (z) [folds] => |vm: &Vm, z: Number| COS.apply(&vm.heap, z);
    /// Returns the tangent of an angle in radians.
    "tan" (z) [folds] => |vm: &Vm, z: Number| TAN.apply(&vm.heap, z);
    /// Returns the arcsine of `z` in radians.
    "asin" (z) [folds] => |vm: &Vm, z: Number| ASIN.apply(&vm.heap, z);
    /// Returns the arccosine of `z` in radians.
    "acos" (z) [folds] => |vm: &Vm, z: Number| ACOS.apply(&vm.heap, z);
    /// Returns the arctangent of `y` in radians, or the angle of the point (`x`, `y`).
    "atan" (y x) [folds] => atan;
    /// Returns the complex number with these parts.
    "make-rectangular" (real imaginary) [folds] => |vm: &Vm, re: Real, im: Real| Number::rectangular(&vm.heap, re, im);
    /// Returns the complex number at this distance from zero and this angle.
    "make-polar" (magnitude angle) [folds] => |vm: &Vm, size: Real, angle: Real| Number::polar(&vm.heap, size, angle);
    /// Returns the real part of a number.
    "real-part" (z) [folds] => |_: &Vm, z: Number| z.parts().0;
    /// Returns the imaginary part of a number.
    "imag-part" (z) [folds] => |_: &Vm, z: Number| z.parts().1;
    /// Returns the distance of a number from zero.
    "magnitude" (z) [folds] => |vm: &Vm, z: Number| z.magnitude(&vm.heap);
    /// Returns the angle of a number from the positive real axis, from -pi to pi.
    "angle" (z) [folds] => |vm: &Vm, z: Number| elementary::angle(&vm.heap, z);
}

fn log(vm: &Vm, z: Number, base: Option<Number>) -> Result<Number> {
    match base {
        Some(base) => elementary::log_to_base(&vm.heap, z, base),
        None => Ok(elementary::log(&vm.heap, z)),
    }
}

fn atan(vm: &Vm, y: Number, x: Option<Real>) -> Result<Number> {
    match (y.real(), x) {
        (_, None) => ATAN.apply(&vm.heap, y),
        (Some(y), Some(x)) => elementary::atan2(&vm.heap, y, x),
        (None, Some(_)) => Err(Error::wrong_type("a real number as argument 1", y.value())),
    }
}
