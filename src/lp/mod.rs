//! Leontief linear programs.
