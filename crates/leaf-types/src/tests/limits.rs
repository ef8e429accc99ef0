//! Types that explode get one error, and long programs are no trouble.

use pretty_assertions::assert_eq;

/// The codes of a program's errors, found on a stack as large as the compiler's.
fn codes(source: String) -> Vec<String> {
    let thread = std::thread::Builder::new().stack_size(256 << 20);
    let errors = thread.spawn(move || super::errors(&source)).unwrap().join().unwrap();
    errors.lines().map(|line| line.split(['[', ']']).nth(1).unwrap().to_owned()).collect()
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|this| line(this, this + 1) + "\n").collect()
}

#[test]
fn a_type_that_keeps_growing_is_one_error() {
    let bindings = lines(64, |this, next| format!("x{next} = (x{this}, x{this})"));
    let aliases = lines(64, |this, next| format!("type T{next} = (T{this}, T{this})"));
    let results = lines(64, |this, next| format!("fn f{next}[T](x: T) f{this}(f{this}(x))"));
    let declared = lines(65, |this, _| format!("mut x{this} = None"));
    let tied = lines(64, |this, next| format!("x{this} = Some((x{next}, x{next}))"));
    for source in [
        format!("x0 = 1\n{bindings}"),
        format!("xs = [1]{}", ".enumerate()".repeat(600)),
        format!("fn main()\nx0 = 1\n{bindings}end"),
        format!("type T0 = int\n{aliases}"),
        format!("fn f0[T](x: T) (x, x)\n{results}"),
        format!("fn two[T](x: T) (x, x)\nprintln({}1{})", "two(".repeat(64), ")".repeat(64)),
        format!("fn main()\n{declared}{tied}end"),
    ] {
        assert_eq!(codes(source.clone()), ["E0215"], "{source}");
    }
}

#[test]
fn long_programs_check() {
    let chain = lines(5000, |this, next| format!("fn f{this}() f{next}() + 1"));
    let branches = lines(2000, |this, _| format!("elseif n == {this}\n{this}"));
    let globals = lines(5000, |this, next| format!("g{next} = g{this} + 1"));
    for source in [
        format!("{chain}fn f5000() 0"),
        format!("x = {}0.5", "1 + ".repeat(5000)),
        format!("xs = [{}]", "None, Some(1), ".repeat(10_000)),
        format!("xs = [1]{}", ".map(fn(x) x + 1)".repeat(5000)),
        format!("fn f(n: int) if n < 0\n0\n{branches}else\n1\nend"),
        format!("g0 = 0\n{globals}fn f() g5000"),
    ] {
        assert_eq!(codes(source), [""; 0]);
    }
}

#[test]
fn a_chain_of_inferred_results_may_be_deeper_than_the_stack() {
    let chain = lines(2000, |this, next| format!("fn f{this}() f{next}()"));
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    let errors = thread.spawn(move || super::errors(&format!("{chain}fn f2000() 0")));
    assert_eq!(errors.unwrap().join().unwrap(), "");
}
