#![no_main]

mod driver;

driver::fuzz!(flows);
