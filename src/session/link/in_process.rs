//! The client as a coroutine of the session.
//!
//! A stopped computation is on the session's stack, so the two sides need a stack each. With one
//! thread, the program stays on the main one, and a prompt waits for no scheduler.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use thence_runtime::control::Escape;
use thence_runtime::heap::{Attention, Signal};

use super::{ClientEnd, Closed, ServerEnd};
use crate::base::failure::{Failure, Result};
use crate::engine::Engine;
use crate::session::server::Server;
use crate::session::{Ending, Event, Request, Session, Setup};

const CLIENT_STACK_BYTES: usize = 8 << 20;

struct Queues {
    requests: RefCell<VecDeque<Request>>,
    events: RefCell<VecDeque<Event>>,
    signal: Signal,
}

struct Client<'a> {
    queues: Rc<Queues>,
    session: &'a Yielder<(), ()>,
}

enum Progress {
    Unstarted(Box<dyn FnOnce(Session) -> i32>),
    Running(Coroutine<(), (), i32>),
    Returned(i32),
}

struct Link {
    queues: Rc<Queues>,
    client: Cell<Progress>,
}

pub fn run(
    engine: &Rc<Engine>,
    setup: Setup,
    client: impl FnOnce(Session) -> i32 + 'static,
) -> Result<()> {
    let (requests, events) = Default::default();
    let queues = Rc::new(Queues { requests, events, signal: engine.vm.heap.signal() });
    let link = Rc::new(Link { queues, client: Cell::new(Progress::Unstarted(Box::new(client))) });
    let outcome = Server::run(engine, setup, link.clone());
    let status = match outcome {
        Ok(()) => 0,
        Err(Failure::Escaped(Escape::Exit(status))) => status,
        Err(_) => return outcome,
    };
    link.finish(status).map_or(outcome, |status| Err(Escape::Exit(status).into()))
}

impl Link {
    /// Lets the client run until it waits for an event.
    fn give_turn(&self) -> std::result::Result<(), Closed> {
        let mut client = match self.client.replace(Progress::Returned(1)) {
            Progress::Unstarted(body) => {
                let (stack, queues) = (DefaultStack::new(CLIENT_STACK_BYTES), self.queues.clone());
                Coroutine::with_stack(stack.map_err(|_| Closed(1))?, |session, ()| {
                    body(Session::over(Client { queues, session }))
                })
            }
            Progress::Running(client) => client,
            Progress::Returned(status) => return self.close(status),
        };
        match client.resume(()) {
            CoroutineResult::Yield(()) => self.client.set(Progress::Running(client)),
            CoroutineResult::Return(status) => return self.close(status),
        }
        Ok(())
    }

    fn close(&self, status: i32) -> std::result::Result<(), Closed> {
        self.client.set(Progress::Returned(status));
        Err(Closed(status))
    }

    /// Tells a client that has started of the end, and gives the status that it returns.
    fn finish(&self, status: i32) -> Option<i32> {
        match self.client.replace(Progress::Returned(status)) {
            Progress::Unstarted(_) => None,
            started => {
                self.client.set(started);
                self.send(Event::Ended(Ending::Status(status))).err().map(|Closed(status)| status)
            }
        }
    }
}

impl ServerEnd for Link {
    fn send(&self, event: Event) -> std::result::Result<(), Closed> {
        self.queues.events.borrow_mut().push_back(event);
        self.give_turn()
    }

    /// The client has had its turn, so if it has sent nothing it never will.
    fn receive(&self) -> std::result::Result<Request, Closed> {
        self.try_receive().ok_or(Closed(0))
    }

    fn try_receive(&self) -> Option<Request> {
        self.queues.requests.borrow_mut().pop_front()
    }
}

impl ClientEnd for Client<'_> {
    fn send(&mut self, request: Request) {
        if request == Request::Interrupt {
            self.queues.signal.send(Attention::Interrupt);
        }
        self.queues.requests.borrow_mut().push_back(request);
    }

    fn receive(&mut self) -> Option<Event> {
        while self.queues.events.borrow().is_empty() {
            self.session.suspend(());
        }
        let mut events = self.queues.events.borrow_mut();
        match events.front() {
            Some(ended @ Event::Ended(_)) => Some(ended.clone()),
            _ => events.pop_front(),
        }
    }
}
