// Traders as state machines: each gives an order and is told what came of it.
// Arguments: traders, ticks. Stable Rust has no coroutines, so the states are written out.
struct Rng(i64);

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 % limit
    }
}

enum Order {
    Look,
    Buy(i64),
    Sell(i64),
}

#[derive(Clone, Copy)]
enum Reply {
    Price(i64),
    Filled(i64, i64),
    Refused,
}

enum Step {
    Yielded(Order),
    Done(i64),
}

trait Trader {
    fn resume(&mut self, reply: Option<Reply>) -> Step;
}

#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Waiting,
    Buying,
    Holding { amount: i64, paid: i64 },
    Selling,
}

/// Buys at or below its limit, sells at a profit or when bored, and retires with its cash.
struct Patient {
    limit: i64,
    deals: i64,
    cash: i64,
    waited: i64,
    phase: Phase,
}

impl Trader for Patient {
    fn resume(&mut self, reply: Option<Reply>) -> Step {
        let (phase, order) = match (self.phase, reply) {
            (Phase::Waiting, Some(Reply::Price(price))) if price > self.limit + self.waited => {
                self.waited += 1;
                (Phase::Waiting, Order::Look)
            }
            (Phase::Waiting, _) => (Phase::Buying, Order::Buy(3)),
            (Phase::Buying, Some(Reply::Filled(amount, paid))) => {
                self.cash -= amount * paid;
                (Phase::Holding { amount, paid }, Order::Look)
            }
            (Phase::Holding { paid, .. }, Some(Reply::Price(price)))
                if price <= paid && self.waited < 20 =>
            {
                self.waited += 1;
                (self.phase, Order::Look)
            }
            (Phase::Holding { amount, .. }, _) => (Phase::Selling, Order::Sell(amount)),
            (Phase::Starting | Phase::Buying | Phase::Selling, _) => {
                if let Some(Reply::Filled(sold, price)) = reply {
                    self.cash += sold * price;
                }
                if self.deals == 0 {
                    return Step::Done(self.cash);
                }
                self.deals -= 1;
                self.waited = 0;
                (Phase::Waiting, Order::Look)
            }
        };
        self.phase = phase;
        Step::Yielded(order)
    }
}

struct Restless {
    rng: Rng,
    deals: i64,
    cash: i64,
    buys: bool,
}

impl Trader for Restless {
    fn resume(&mut self, reply: Option<Reply>) -> Step {
        if let Some(Reply::Filled(filled, price)) = reply {
            self.cash += if self.buys { -filled * price } else { filled * price };
        }
        if self.deals == 0 {
            return Step::Done(self.cash);
        }
        self.deals -= 1;
        let amount = 1 + self.rng.below(5);
        self.buys = self.rng.below(2) == 0;
        Step::Yielded(if self.buys { Order::Buy(amount) } else { Order::Sell(amount) })
    }
}

struct Market {
    stock: i64,
}

impl Market {
    fn answer(&mut self, order: Order) -> Reply {
        let price = 200 - self.stock;
        match order {
            Order::Look => Reply::Price(price),
            Order::Buy(amount) if amount <= self.stock => {
                self.stock -= amount;
                Reply::Filled(amount, price)
            }
            Order::Sell(amount) if self.stock + amount < 200 => {
                self.stock += amount;
                Reply::Filled(amount, price)
            }
            _ => Reply::Refused,
        }
    }
}

struct Seat {
    trader: Box<dyn Trader>,
    reply: Option<Reply>,
}

fn hire(rng: &mut Rng) -> Seat {
    let trader: Box<dyn Trader> = if rng.below(2) == 0 {
        let (limit, deals) = (80 + rng.below(40), 1 + rng.below(8));
        Box::new(Patient { limit, deals, cash: 0, waited: 0, phase: Phase::Starting })
    } else {
        let (seed, deals) = (1 + rng.below(1000), 10 + rng.below(50));
        Box::new(Restless { rng: Rng(seed), deals, cash: 0, buys: false })
    };
    Seat { trader, reply: None }
}

fn main() {
    let args: Vec<i64> = std::env::args().skip(1).map(|arg| arg.parse().unwrap()).collect();
    let (traders, ticks) = (args[0], args[1]);
    let mut rng = Rng(1);
    let mut market = Market { stock: 100 };
    let mut seats: Vec<Seat> = (0..traders).map(|_| hire(&mut rng)).collect();
    let (mut retired, mut profit) = (0, 0);
    for _ in 0..ticks {
        for seat in &mut seats {
            match seat.trader.resume(seat.reply) {
                Step::Yielded(order) => seat.reply = Some(market.answer(order)),
                Step::Done(cash) => {
                    retired += 1;
                    profit += cash;
                    *seat = hire(&mut rng);
                }
            }
        }
    }
    println!("{retired} retired, profit {profit}, stock {}", market.stock);
}
