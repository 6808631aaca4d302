//! Stands in for the page's server and for NATS in a build without them, so that the command says what it lacks.

use std::net::SocketAddr;

use super::remote::{Broker, Departure};
use super::service::Service;
use super::watch::View;
use crate::{Control, Error, Registry, Result};

fn lacks<T>(feature: &str) -> Result<T> {
    Err(Error::new(format!("this needs the cargo feature `{feature}` of ateam, which this program was built without")))
}

pub(crate) enum Server {}

impl Server {
    pub fn bind(_: SocketAddr) -> Result<Self> {
        lacks("watch")
    }

    pub fn url(&self) -> String {
        match *self {}
    }

    pub fn serve(self, _: &Control, _: &View) -> Result<Service> {
        match self {}
    }
}

pub(crate) enum Host {}

impl Host {
    pub fn connect(_: &Broker) -> Result<Self> {
        lacks("nats")
    }

    pub fn name(&self) -> &str {
        match *self {}
    }

    pub fn serve(self, _: &Control) -> Result<Service> {
        match self {}
    }
}

pub(crate) enum Worker {}

impl Worker {
    pub fn connect(_: &Registry, _: &Broker, _: Option<usize>, _: fn(&str)) -> Result<Self> {
        lacks("nats")
    }

    pub fn serve_one_run(&self) -> Result<Departure> {
        match *self {}
    }
}
