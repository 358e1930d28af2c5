//! Inexact complex numbers.
//!
//! The sign of a zero picks the side of a branch cut. The inverse functions use the formulas of
//! Kahan, "Branch Cuts for Complex Elementary Functions" (1987).

use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl Add for Complex {
    type Output = Complex;

    #[inline]
    fn add(self, w: Complex) -> Complex {
        Complex::new(self.re + w.re, self.im + w.im)
    }
}

impl Sub for Complex {
    type Output = Complex;

    #[inline]
    fn sub(self, w: Complex) -> Complex {
        Complex::new(self.re - w.re, self.im - w.im)
    }
}

impl Mul for Complex {
    type Output = Complex;

    #[inline]
    fn mul(self, w: Complex) -> Complex {
        Complex::new(self.re * w.re - self.im * w.im, self.re * w.im + self.im * w.re)
    }
}

impl Div for Complex {
    type Output = Complex;

    /// Smith's method, which does not square the divisor and so seldom overflows.
    fn div(self, w: Complex) -> Complex {
        let Complex { re, im } = self;
        if w.im == 0.0 {
            Complex::new(re / w.re, im / w.re)
        } else if w.re.abs() >= w.im.abs() {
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
    pub fn new(re: f64, im: f64) -> Complex {
        Complex { re, im }
    }

    pub fn polar(magnitude: f64, angle: f64) -> Complex {
        let (sin, cos) = angle.sin_cos();
        Complex::new(
            magnitude * cos,
            if sin == 0.0 { sin * magnitude.signum() } else { magnitude * sin },
        )
    }

    pub fn magnitude(self) -> f64 {
        self.re.hypot(self.im)
    }

    pub fn angle(self) -> f64 {
        self.im.atan2(self.re)
    }

    pub fn exp(self) -> Complex {
        Complex::polar(self.re.exp(), self.im)
    }

    pub fn ln(self) -> Complex {
        Complex::new(self.magnitude().ln(), self.angle())
    }

    pub fn sqrt(self) -> Complex {
        let Complex { re, im } = self;
        if im.is_infinite() {
            return Complex::new(f64::INFINITY, im);
        }
        if re == 0.0 && im == 0.0 {
            return Complex::new(0.0, im);
        }
        // Scaling by an even power of two keeps the sum in range, and is exact.
        let scale = if re.abs().max(im.abs()) > 1.0 { 0.5 } else { 2f64.powi(30) };
        let (x, y) = (re * scale * scale, im * scale * scale);
        let larger = ((x.abs() + x.hypot(y)) / 2.0).sqrt() / scale;
        let smaller = im.abs() / (2.0 * larger);
        let (re, size) = if re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
        Complex::new(re, size.copysign(im))
    }

    pub fn sin(self) -> Complex {
        Complex::new(self.re.sin() * self.im.cosh(), self.re.cos() * self.im.sinh())
    }

    pub fn cos(self) -> Complex {
        Complex::new(self.re.cos() * self.im.cosh(), -self.re.sin() * self.im.sinh())
    }

    pub fn tan(self) -> Complex {
        let (sin, cos) = self.re.sin_cos();
        let scale = cos * cos + self.im.sinh().powi(2);
        // Far from the real axis, tanh is 1 to full precision while sinh overflows.
        let far = self.im.abs() > 20.0;
        let im = if far { self.im.signum() } else { self.im.sinh() * self.im.cosh() / scale };
        Complex::new(sin * cos / scale, im)
    }

    /// The square roots of `1 - self` and `1 + self`.
    fn roots_about_one(self) -> (Complex, Complex) {
        (Complex::new(1.0 - self.re, -self.im).sqrt(), Complex::new(1.0 + self.re, self.im).sqrt())
    }

    pub fn asin(self) -> Complex {
        let (a, b) = self.roots_about_one();
        Complex::new(self.re.atan2(a.re * b.re - a.im * b.im), (a.re * b.im - a.im * b.re).asinh())
    }

    pub fn acos(self) -> Complex {
        let (a, b) = self.roots_about_one();
        Complex::new(2.0 * a.re.atan2(b.re), (b.re * a.im - b.im * a.re).asinh())
    }

    pub fn atan(self) -> Complex {
        let Complex { re: x, im: y } = self;
        if self.magnitude() > 1e150 {
            let im = if y.is_finite() { y / self.magnitude() / self.magnitude() } else { 0.0 };
            return Complex::new(FRAC_PI_2.copysign(x), im);
        }
        let re = (2.0 * x).atan2((1.0 - y) * (1.0 + y) - x * x) / 2.0;
        let im = (4.0 * y.abs() / ((1.0 - y.abs()).powi(2) + x * x)).ln_1p() / 4.0;
        Complex::new(re, im.copysign(y))
    }
}
