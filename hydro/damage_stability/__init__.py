"""The damaged ship at rest: one case, a survey of many, advice and floodable length."""
