#![no_main]

mod driver;

driver::fuzz!(adm);
