//! Which declaration a name means, and where jumps may stand.

use crate::check;

#[test]
fn equals_declares_or_assigns() {
    check(
        "
        fixed = 1
        mut loose = 1
        f = fn() fixed = 2 #! E0120 `fixed`
        fn change(given: int)
          fixed = 2
          loose = 2
          (fresh, loose) = (1, 2)
          [fresh, ...rest] = [1] #! E0120 `fresh`
          given = 1 #! E0120 `given`
          mut given = 1
          given: int = 2 #! E0107
          max = max(1, 2)
        end
        ",
    );
}

#[test]
fn a_top_level_binding_is_visible_from_its_line_down() {
    check(
        "
        fn above() size #! E0108
        fn smaller() min(1, 2)
        size = size + 1 #! E0108
        min = min(1, 2)
        fn below() size
        mut size = 2 #! E0106
        ",
    );
}

#[test]
fn changes_need_a_mutable_root() {
    check(
        "
        fn change(rows: List[List[int]], mut own: List[int])
          rows[0][0] = 1 #! E0121 element of `rows`
          rows.first().unwrap()[0] = 1
          (own[0], rows[0]) = (1, own) #! E0121
          for mut row in rows[1..] () #! E0121 `for mut`
          mut both = [...own, ...rows[0]] #! E0122 `rows`
          own[1..] = own #! E0123 a slice
        end
        ",
    );
}

#[test]
fn matches_binds_through_and_or_and_brackets() {
    check(
        "
        fn test(a: int?, b: int?)
          if (a matches Some(x) && x > 0) || b matches Some(x) println(x)
          if a matches Some(y) || b matches Some(z) println(0)
          if a matches Some(y) || true println(y) #! E0142
          if a matches Some(y) || b matches Some(y) || true println(y) #! E0142
          if a matches Some(a) || a matches Some(a) println(a)
          if a matches Some(w) () else println(w) #! E0100 not in scope
          if !(a matches Some(v)) println(v) #! E0141
          match a
            Some(n) if b matches Some(m) then n + m
            Some(n) | None then n #! E0140
          end
        end
        ",
    );
}

#[test]
fn jumps_stay_inside_their_function() {
    check(
        "
        use ext.labels
        @outer loop
          f = fn() break #! E0130 outside its own function
          g = fn() break @outer #! E0131
          @pick match 1
            0 then break @pick
            1 then break @pick 1 #! E0133
            2 then break @otuer #! E0131 did you mean `@outer`
            _ then break 1
          end
        end
        return #! E0138
        ",
    );
}

#[test]
fn a_last_match_that_falls_through_is_a_statement() {
    check(
        "
        fn show(n: int)
          if n > 0
            match n
              1 then fallthrough
              _ then println(n)
            end
          end
        end
        fn pick(n: int)
          return match n
            1 then fallthrough #! E0135 gives a value
            _ then 2
          end
        end
        ",
    );
}

#[test]
fn a_missing_gen_is_one_error() {
    check(
        "
        fn two() -> Generator[int]
          yield 1 #! E0137
          yield 2
        end
        ",
    );
}

#[test]
fn members_and_arguments_are_named_once() {
    check(
        "
        struct Pair[T, T] #! E0106 type parameter
          left: int
          left: int #! E0106 field
          fn left(self, a: int, a: int) () #! E0107
          fn left(self) () #! E0106
        end
        println(x: 1, x: 2) #! E0150
        println(x: 1, 2, 3) #! E0152
        ",
    );
}
