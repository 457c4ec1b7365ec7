//! `audiometa report`.
