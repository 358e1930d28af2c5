//! Inexact complex numbers. Arithmetic is on doubles where those suffice; all else is on [`Wide`].
//!
//! The sign of a zero picks the side of a branch cut. The inverse functions use the formulas of
//! Kahan, "Branch Cuts for Complex Elementary Functions" (1987).

use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Div, Mul, Sub};

use super::wide::Wide;

#[derive(Clone, Copy)]
pub struct Complex<T = f64> {
    pub re: T,
    pub im: T,
}

pub trait Part:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn is_zero(self) -> bool;

    /// Whether it is at least as far from zero.
    fn outweighs(self, other: Self) -> bool;
}

impl Part for f64 {
    fn is_zero(self) -> bool {
        self == 0.0
    }

    fn outweighs(self, other: f64) -> bool {
        self.abs() >= other.abs()
    }
}

impl Part for Wide {
    fn is_zero(self) -> bool {
        self.kind() == 0.0
    }

    fn outweighs(self, other: Wide) -> bool {
        let (x, y, _) = self.aligned(other);
        x.outweighs(y)
    }
}

impl<T> Complex<T> {
    #[inline]
    pub fn new(re: T, im: T) -> Complex<T> {
        Complex { re, im }
    }
}

impl<T: Part> Add for Complex<T> {
    type Output = Self;

    #[inline]
    fn add(self, w: Self) -> Self {
        Complex::new(self.re + w.re, self.im + w.im)
    }
}

impl<T: Part> Sub for Complex<T> {
    type Output = Self;

    #[inline]
    fn sub(self, w: Self) -> Self {
        Complex::new(self.re - w.re, self.im - w.im)
    }
}

impl<T: Part> Mul for Complex<T> {
    type Output = Self;

    #[inline]
    fn mul(self, w: Self) -> Self {
        Complex::new(self.re * w.re - self.im * w.im, self.re * w.im + self.im * w.re)
    }
}

impl<T: Part> Div for Complex<T> {
    type Output = Self;

    /// Smith's method, which does not square the divisor.
    fn div(self, w: Self) -> Self {
        let Complex { re, im } = self;
        if w.im.is_zero() {
            Complex::new(re / w.re, im / w.re)
        } else if w.re.outweighs(w.im) {
            let slope = w.im / w.re;
            let scale = w.re + w.im * slope;
            Complex::new((re + im * slope) / scale, (im - re * slope) / scale)
        } else {
            let slope = w.re / w.im;
            let scale = w.re * slope + w.im;
            Complex::new((re * slope + im) / scale, (im * slope - re) / scale)
        }
    }
}

impl Complex {
    #[inline]
    pub fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    /// Whether no step of a division by it or of it can leave the range of doubles.
    #[inline]
    pub fn is_moderate(self) -> bool {
        [self.re, self.im].iter().all(|x| *x == 0.0 || (1e-70..1e70).contains(&x.abs()))
    }
}

/// A number, and 1 less it and 1 more than it, each rounded only once.
#[derive(Clone, Copy)]
pub struct AboutOne {
    pub x: Wide,
    pub one_less: Wide,
    pub one_more: Wide,
}

impl Complex<Wide> {
    #[inline]
    pub fn narrow(self) -> Complex {
        Complex::new(self.re.to_f64(), self.im.to_f64())
    }

    /// The cosine and the sine.
    #[inline]
    pub fn at_angle(angle: Wide) -> Self {
        let (sin, cos) = angle.to_f64().sin_cos();
        Complex::new(cos.into(), if sin.abs() < f64::MIN_POSITIVE { angle } else { sin.into() })
    }

    /// `point` is on the unit circle, or is NaN for an infinite angle.
    #[inline]
    pub fn polar(magnitude: Wide, point: Self) -> Self {
        if point.re.kind().is_nan() && magnitude.to_f64() == 0.0 {
            return Complex::new(0.0.into(), 0.0.into());
        }
        let height = if point.im.is_zero() { magnitude.kind().signum().into() } else { magnitude };
        Complex::new(magnitude * point.re, height * point.im)
    }

    #[inline]
    pub fn magnitude(self) -> Wide {
        self.re.hypot(self.im)
    }

    pub fn exp(self) -> Self {
        Complex::polar(Wide::exp(self.re.to_f64()), Complex::at_angle(self.im))
    }

    pub fn ln(self) -> Self {
        Complex::new(self.magnitude().ln().into(), self.im.atan2(self.re).into())
    }

    pub fn sqrt(self) -> Self {
        let Complex { re, im } = self;
        if im.kind().is_infinite() || (re.is_zero() && im.is_zero()) {
            return Complex::new(im.abs(), im);
        }
        let larger = ((re.abs() + self.magnitude()) / 2.0.into()).sqrt();
        let smaller = im.abs() / (larger + larger);
        let (re, size) = if re.kind() >= 0.0 { (larger, smaller) } else { (smaller, larger) };
        Complex::new(re, size.copysign(im.kind()))
    }

    /// Here and in `cos` and `tan`, the real part is given as its point of the unit circle.
    pub fn sin(Complex { re: cos, im: sin }: Self, y: Wide) -> Self {
        Complex::new(sin * y.cosh(), cos * y.sinh())
    }

    pub fn cos(Complex { re: cos, im: sin }: Self, y: Wide) -> Self {
        Complex::new(cos * y.cosh(), -sin * y.sinh())
    }

    pub fn tan(Complex { re: cos, im: sin }: Self, y: Wide) -> Self {
        let sinh = y.sinh();
        let scale = cos * cos + sinh * sinh;
        // Far from the real axis, tanh is 1 to full precision.
        let is_far = y.to_f64().abs() > 20.0;
        let im = if is_far { y.kind().signum().into() } else { sinh * y.cosh() / scale };
        Complex::new(sin * cos / scale, im)
    }

    /// The square roots of 1 less the number, and of 1 more.
    fn roots_about_one(re: AboutOne, im: Wide) -> (Self, Self) {
        (Complex::new(re.one_less, -im).sqrt(), Complex::new(re.one_more, im).sqrt())
    }

    pub fn asin(re: AboutOne, im: Wide) -> Self {
        let (a, b) = Complex::roots_about_one(re, im);
        let angle = re.x.atan2(a.re * b.re - a.im * b.im);
        Complex::new(angle.into(), (a.re * b.im - a.im * b.re).asinh())
    }

    pub fn acos(re: AboutOne, im: Wide) -> Self {
        let (a, b) = Complex::roots_about_one(re, im);
        Complex::new((2.0 * a.re.atan2(b.re)).into(), (b.re * a.im - b.im * a.re).asinh())
    }

    pub fn atan(x: Wide, AboutOne { x: y, one_less, one_more }: AboutOne) -> Self {
        if x.kind().is_infinite() || y.kind().is_infinite() {
            let sign = if y.kind().is_finite() { y.kind() } else { 1.0 };
            return Complex::new(FRAC_PI_2.copysign(x.kind()).into(), 0f64.copysign(sign).into());
        }
        let re = (x + x).atan2(one_less * one_more - x * x) / 2.0;
        let (gap, four) = (if y.kind() < 0.0 { one_more } else { one_less }, Wide::from(4.0));
        let im = (four * y.abs() / (gap * gap + x * x)).ln_1p() / four;
        Complex::new(re.into(), im.copysign(y.kind()))
    }
}
