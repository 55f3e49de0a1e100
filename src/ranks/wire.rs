//! Values as lists of numbers, which is how they pass between ranks.

use crate::element::Point;
use std::slice::Iter;

pub trait Wire: Send {
    fn put(&self, numbers: &mut Vec<f64>);
    fn take(numbers: &mut Iter<f64>) -> Self;
}

/// Implements [`Wire`] for a struct, given all its fields.
macro_rules! wire {
    ($name:ident: $($field:ident),*) => {
        impl $crate::ranks::Wire for $name {
            fn put(&self, numbers: &mut Vec<f64>) {
                $($crate::ranks::Wire::put(&self.$field, numbers);)*
            }

            fn take(numbers: &mut std::slice::Iter<f64>) -> Self {
                $name { $($field: $crate::ranks::Wire::take(numbers)),* }
            }
        }
    };
}
pub(crate) use wire;

/// Implements it for a type that is one number, given the way there and the way back.
macro_rules! number {
    ($name:ty, $there:expr, $back:expr) => {
        impl Wire for $name {
            fn put(&self, numbers: &mut Vec<f64>) {
                numbers.push($there(*self));
            }

            fn take(numbers: &mut Iter<f64>) -> Self {
                $back(numbers.next().copied().unwrap_or(0.0))
            }
        }
    };
}
number!(f64, f64::from, f64::from);
number!(bool, f64::from, |number| number != 0.0);
number!(usize, |count| count as f64, |number| number as usize);

impl Wire for Point {
    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }

    fn take(numbers: &mut Iter<f64>) -> Self {
        <[f64; 3]>::take(numbers).into()
    }
}

impl<const N: usize> Wire for [f64; N] {
    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }

    fn take(numbers: &mut Iter<f64>) -> Self {
        std::array::from_fn(|_| Wire::take(numbers))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, numbers: &mut Vec<f64>) {
        self.len().put(numbers);
        self.iter().for_each(|item| item.put(numbers));
    }

    fn take(numbers: &mut Iter<f64>) -> Self {
        (0..usize::take(numbers)).map(|_| T::take(numbers)).collect()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, numbers: &mut Vec<f64>) {
        self.0.put(numbers);
        self.1.put(numbers);
    }

    fn take(numbers: &mut Iter<f64>) -> Self {
        (A::take(numbers), B::take(numbers))
    }
}
