//! Meanings are compared and bound as lambda terms, and stay off the chart.
