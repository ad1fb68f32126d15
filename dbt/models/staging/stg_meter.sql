-- The text that cites a reading is made after narrowing, by with_readings.
{{ staged(source('inbox', 'meter'), with_source=false) }}
