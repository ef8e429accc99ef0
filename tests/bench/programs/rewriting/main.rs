// Differentiates random formulas and simplifies the results. Arguments: formulas, derivatives of each.
use std::rc::Rc;

use Expr::*;

struct Rng(i64);

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 % limit
    }
}

// With `Eq`, comparing two `Rc`s looks at their addresses first.
#[derive(PartialEq, Eq)]
enum Expr {
    Number(i64),
    Variable(&'static str),
    Add(Rc<Expr>, Rc<Expr>),
    Mul(Rc<Expr>, Rc<Expr>),
    Power(Rc<Expr>, i64),
}

fn formula(rng: &mut Rng, depth: i64) -> Rc<Expr> {
    let kind = if depth == 0 { rng.below(3) } else { 3 + rng.below(5) };
    Rc::new(match kind {
        0 => Number(rng.below(4)),
        1 => Variable("x"),
        2 => Variable("y"),
        3 | 4 => Add(formula(rng, depth - 1), formula(rng, depth - 1)),
        5 | 6 => Mul(formula(rng, depth - 1), formula(rng, depth - 1)),
        _ => Power(formula(rng, depth - 1), 2 + rng.below(2)),
    })
}

fn derive(expr: &Expr, name: &str) -> Rc<Expr> {
    Rc::new(match expr {
        Number(_) => Number(0),
        Variable(other) => Number((*other == name).into()),
        Add(a, b) => Add(derive(a, name), derive(b, name)),
        Mul(a, b) => {
            Add(Mul(derive(a, name), b.clone()).into(), Mul(a.clone(), derive(b, name)).into())
        }
        Power(a, n) => {
            Mul(Mul(Number(*n).into(), Power(a.clone(), n - 1).into()).into(), derive(a, name))
        }
    })
}

fn simplify(expr: &Rc<Expr>) -> Rc<Expr> {
    match &**expr {
        Add(left, right) => {
            let (left, right) = (simplify(left), simplify(right));
            match (&*left, &*right) {
                (Number(a), Number(b)) => Number((a + b) % 1009).into(),
                (Number(0), _) => right,
                (_, Number(0)) => left,
                _ if left == right => Mul(Number(2).into(), left).into(),
                _ => Add(left, right).into(),
            }
        }
        Mul(left, right) => {
            let (left, right) = (simplify(left), simplify(right));
            match (&*left, &*right) {
                (Number(a), Number(b)) => Number(a * b % 1009).into(),
                (Number(0), _) | (_, Number(1)) => left,
                (_, Number(0)) | (Number(1), _) => right,
                (Number(a), Mul(factor, e)) => match **factor {
                    Number(b) => Mul(Number(a * b % 1009).into(), e.clone()).into(),
                    _ => Mul(left, right).into(),
                },
                _ => Mul(left, right).into(),
            }
        }
        Power(base, 1) => simplify(base),
        Power(base, n) => Power(simplify(base), *n).into(),
        _ => expr.clone(),
    }
}

fn size(expr: &Expr) -> i64 {
    match expr {
        Add(a, b) | Mul(a, b) => 1 + size(a) + size(b),
        Power(a, _) => 1 + size(a),
        _ => 1,
    }
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let (formulas, derivatives) = (args[0], args[1]);
    let mut rng = Rng(1);
    let mut total = 0;
    for _ in 0..formulas {
        let mut expr = formula(&mut rng, 5);
        for round in 0..derivatives {
            expr = simplify(&derive(&expr, if round % 2 == 0 { "x" } else { "y" }));
            total += size(&expr);
        }
    }
    println!("total size {total}");
}
