# The shape of config.yaml. A description completes the error's sentence, which begins with the key.
$schema: https://json-schema.org/draft/2020-12/schema
description: must have 'notebooks', may have 'experiments' and 'world_jobs', and can have nothing else
type: object
required: [notebooks]
additionalProperties: false
properties:
  notebooks:
    description: must have an entry for each notebook
    type: object
    propertyNames:
      description: has keys that name folders and rules, so use letters, digits and _ only
      type: string
      pattern: '^[^\W\d]\w*$'
    additionalProperties:
      description: must have 'file', may have 'parameters', and can have nothing else
      type: object
      required: [file]
      additionalProperties: false
      properties:
        file:
          description: must be the path of a notebook
          type: string
        parameters:
          description: "must be a list of 'name: value' lines"
          type: [object, "null", array]
          maxItems: 0  # [] is as good as none
  experiments:
    description: must have an entry for each experiment
    type: [object, "null"]
    propertyNames:
      description: has keys that name folders and rules, so use letters, digits, _ and - only
      type: string
      pattern: '^[^\W\d][\w-]*$'
    additionalProperties:
      description: must have 'notebook', may have 'parameters', 'vary' and 'plot', and can have nothing else
      type: object
      required: [notebook]
      additionalProperties: false
      properties:
        notebook:
          description: must be the key of a notebook
          type: string
        parameters:
          description: "must be a list of 'name: value' lines"
          type: [object, "null"]
        vary:
          description: "must be a list of 'name: [values]' lines"
          type: [object, "null"]
          additionalProperties:
            description: must be a list of values, as in [Italy, Spain]
            type: array
            minItems: 1
        plot:
          description: must name two columns of the summary, as 'x' and 'y'
          type: object
          required: [x, y]
          additionalProperties: false
          properties:
            x: {description: must name a column of the summary, type: string}
            y: {description: must name a column of the summary, type: string}
  world_jobs:
    description: must be a whole number from 1 up
    type: integer
    minimum: 1
