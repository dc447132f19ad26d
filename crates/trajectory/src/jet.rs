//! Numbers and vectors that carry their first two derivatives through arithmetic.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Vector;

/// A value with its first and second derivatives in one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jet<T = f64> {
    /// The value.
    pub value: T,
    /// Its first derivative.
    pub d1: T,
    /// Its second derivative.
    pub d2: T,
}

impl<T> Jet<T> {
    pub(crate) fn new(value: T, d1: T, d2: T) -> Self {
        Self { value, d1, d2 }
    }
}

impl<T: Copy> Jet<T> {
    /// The product rule, for any product that is linear in each factor.
    #[inline]
    fn product<U: Copy, V>(self, other: Jet<U>, times: impl Fn(T, U) -> V) -> Jet<V>
    where
        V: Add<Output = V> + Mul<f64, Output = V>,
    {
        Jet::new(
            times(self.value, other.value),
            times(self.d1, other.value) + times(self.value, other.d1),
            times(self.d2, other.value) + times(self.d1, other.d1) * 2.0 + times(self.value, other.d2),
        )
    }

    #[inline]
    pub(crate) fn map<U>(self, linear: impl Fn(T) -> U) -> Jet<U> {
        Jet::new(linear(self.value), linear(self.d1), linear(self.d2))
    }
}

impl Jet {
    pub(crate) fn constant(value: f64) -> Self {
        Self::new(value, 0.0, 0.0)
    }

    /// The chain rule: `f(self)`, given f and its derivatives at `self.value`.
    #[inline]
    pub(crate) fn chain(self, f: f64, df: f64, ddf: f64) -> Self {
        Self::new(f, df * self.d1, ddf * self.d1 * self.d1 + df * self.d2)
    }

    pub(crate) fn is_finite(self) -> bool {
        self.value.is_finite() && self.d1.is_finite() && self.d2.is_finite()
    }

    pub(crate) fn recip(self) -> Self {
        let r = self.value.recip();
        self.chain(r, -r * r, 2.0 * r * r * r)
    }

    pub(crate) fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, 0.5 / root, -0.25 / (root * self.value))
    }

    /// The angle of the point (`x`, `self`).
    pub(crate) fn atan2(self, x: Self) -> Self {
        let square = x.value * x.value + self.value * self.value;
        let d1 = (x.value * self.d1 - self.value * x.d1) / square;
        let d2 = (x.value * self.d2 - self.value * x.d2 - 2.0 * d1 * (x.value * x.d1 + self.value * self.d1)) / square;
        Self::new(self.value.atan2(x.value), d1, d2)
    }
}

impl Jet<Vector> {
    pub(crate) fn fixed(value: Vector) -> Self {
        Self::new(value, Vector::zeros(), Vector::zeros())
    }

    pub(crate) fn dot(self, other: Self) -> Jet {
        self.product(other, |a, b| a.dot(&b))
    }

    pub(crate) fn cross(self, other: Self) -> Self {
        self.product(other, |a, b| a.cross(&b))
    }

    pub(crate) fn normalize(self) -> Self {
        self / self.dot(self).sqrt()
    }
}

impl<T: Add<Output = T>> Add for Jet<T> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.d1 + other.d1, self.d2 + other.d2)
    }
}

impl<T: Sub<Output = T>> Sub for Jet<T> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.d1 - other.d1, self.d2 - other.d2)
    }
}

impl<T: Copy + Neg<Output = T>> Neg for Jet<T> {
    type Output = Self;
    fn neg(self) -> Self {
        self.map(|x| -x)
    }
}

impl<T: Copy + Mul<f64, Output = T>> Mul<f64> for Jet<T> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self.map(|x| x * factor)
    }
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Mul<Jet> for Jet<T> {
    type Output = Self;
    fn mul(self, other: Jet) -> Self {
        self.product(other, |a, b| a * b)
    }
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Div<Jet> for Jet<T> {
    type Output = Self;
    fn div(self, other: Jet) -> Self {
        self.product(other.recip(), |a, b| a * b)
    }
}
